"""Viper and Thumb kernels. Load them with ports.kernel(): each has a plain-Python twin.

Viper cannot parse `-> None`, so kernels that return nothing say `-> object`.
"""
