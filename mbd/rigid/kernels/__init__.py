"""Compiled code, and the arrays that it works on. The rules for kernels in docs/architecture.md bind every file."""
