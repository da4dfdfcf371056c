"""Files in and out. Reading goes one way, and no stage calls back into an earlier one:

formats → tables → mapping → records → monthly → history, plant or plans
"""
