"""The class files that BCPy2000 loads. It runs them as scripts, so their imports are absolute."""
