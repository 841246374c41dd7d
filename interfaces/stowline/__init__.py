"""Stowline, a load planner."""
