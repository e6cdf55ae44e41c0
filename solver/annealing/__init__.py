"""Simulated annealing over periods, days, rooms and teachers, compiled with numba."""
