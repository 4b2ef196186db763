"""The figures and widgets of the chapters, a module for each."""
