"""Every script imports this first, so it runs once: on a fresh server's first visit.

The browser then loads Plotly during the second that the server needs for the other imports.
"""

from glpea_ui.shared.charts import library

library.preload("first")
