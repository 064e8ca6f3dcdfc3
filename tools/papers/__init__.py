"""The curves, plots and tables of tools/reproduce: a module for each paper."""
