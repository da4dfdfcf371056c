"""The evolutionary algorithms: GLPEA, its two variants, NSGA-II and MOEA/D."""
