"""The front door: ``pumplib.read``, ``pumplib.open_lab`` and the objects that they return.

Each command's work is one function here, which takes quantities as text with units. The command
calls it as it is. ``Run`` and ``Lab`` offer it as a method, through ``_methods.for_python``.
Slow imports stand inside the functions, so that a command loads only what it uses.
"""
