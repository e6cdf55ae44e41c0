"""Instances of the International Timetabling Competition."""
