"""Formulas read from the source of `lmkit.smoothing`, so that an explanation cannot drift from the code."""

import ast
import copy
import inspect
from collections.abc import Callable, Mapping
from typing import Any

SYMBOLS = {
    "c_az": "c(a_z)",
    "c_a": "c(a_)",
    "n_a": "n(a_*)",
    "p_z": "p(_z)",
    "sum_f": "Sum f(a_z)",
    "sum_p_z": "Sum p(_z)",
    "sum_g": "Sum g(a_z)",
    "good_turing(r, n)": "r'",
}
OPERATORS = {ast.Add: ("+", 1), ast.Sub: ("-", 1), ast.Mult: ("*", 2), ast.Div: ("/", 2), ast.Pow: ("^", 3)}

Equation = Callable[..., Any] | tuple[Callable[..., Any], str] | str


def expression(equation: Equation) -> ast.expr:
    """What a function returns, what it assigns to a name, or a formula given as text."""
    if isinstance(equation, str):
        return ast.parse(equation, mode="eval").body
    function, name = equation if isinstance(equation, tuple) else (equation, None)
    for node in ast.walk(ast.parse(inspect.getsource(function).replace("np.maximum", "max"))):
        assigns = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name
        if (
            isinstance(node, ast.Assign | ast.Return)
            and node.value
            and (assigns if name else isinstance(node, ast.Return))
        ):
            return node.value
    raise LookupError(f"{function.__name__} has no formula for {name}")


def filled_in(formula: ast.expr, inputs: Mapping[str, Any]) -> ast.expr:
    """With a number for each name. `inputs` may also hold the value of a call, under its source."""

    class Filler(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            if isinstance(node, ast.Subscript):
                r = evaluate(filled_in(node.slice, inputs))
                return ast.Constant(float(inputs[ast.unparse(node.value)][int(r)]))
            if isinstance(node, ast.Name | ast.Call) and ast.unparse(node) in inputs:
                return ast.Constant(float(inputs[ast.unparse(node)]))
            return self.generic_visit(node)

    return Filler().visit(copy.deepcopy(formula))


def evaluate(formula: ast.expr) -> float:
    return float(eval(ast.unparse(formula), {"__builtins__": {"max": max}}))  # only numbers and operators are left


def number(value: float) -> str:
    return f"{value:.0f}" if value == round(value) and abs(value) < 1e15 else f"{value:.5g}"


def plain(node: ast.expr, outer: float = 0) -> str:
    """`outer` is how tightly the surrounding operator binds."""
    if isinstance(node, ast.BinOp):
        sign, binds = OPERATORS[type(node.op)]
        text = f"{plain(node.left, binds)} {sign} {plain(node.right, binds + 0.5)}".replace(" ^ ", "^")
        return f"({text})" if binds < outer else text
    if isinstance(node, ast.Constant):
        text = number(ast.literal_eval(node))
        return f"({text})" if outer and text.startswith("-") else text
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "max":
        return f"max({', '.join(map(plain, node.args))})"
    return SYMBOLS.get(ast.unparse(node), ast.unparse(node))


def latex(node: ast.expr, outer: float = 0) -> str:
    if isinstance(node, ast.BinOp):
        sign, binds = OPERATORS[type(node.op)]
        if sign == "/":
            return rf"\dfrac{{{latex(node.left)}}}{{{latex(node.right)}}}"
        sign = r"\times" if sign == "*" else sign
        text = f"{latex(node.left, binds)} {sign} {{{latex(node.right, binds + 0.5)}}}"
        return f"({text})" if binds < outer else text
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "max":
        return rf"\max({', '.join(map(latex, node.args))})"
    if isinstance(node, ast.Constant) and "e" in (text := plain(node)):
        digits, exponent = text.split("e")
        return rf"{digits}{{\cdot}}10^{{{int(exponent)}}}"
    text = plain(node, outer).replace("_", r"\_").replace("Sum ", r"\textstyle\sum_{Z_1} ")
    return rf"\mathit{{{text}}}" if text.isalpha() and len(text) > 1 else text
