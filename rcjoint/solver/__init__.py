"""Assembly, linear back ends, iteration, stepping and the result store."""
