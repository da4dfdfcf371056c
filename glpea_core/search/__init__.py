"""The evolutionary algorithms: GLPEA, its two variants, GLPEA+, NSGA-II and MOEA/D."""
