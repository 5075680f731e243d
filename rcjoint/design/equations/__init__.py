"""Published design equations as plain functions of numbers, in N, mm and MPa.

Strengths, axial forces and normal stresses are positive in compression. Symbols follow the sources.
"""
