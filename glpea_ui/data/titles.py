from glpea_core.model.fields import Field
from glpea_ui.shared import draft as drafts


def title(field: Field, draft: drafts.Draft) -> str:
    money = draft["currency"]
    unit = field.unit.replace("money/", f"{money}/" if money else "per ").replace("money", money)
    return f"{field.label} ({unit})" if unit else field.label
