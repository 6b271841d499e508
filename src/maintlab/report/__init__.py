"""Plots, workbooks and pages. Each module is imported by name: they differ in what they load."""
