"""The penalty as a manager knows it: a share of the sale price for each month late."""

import streamlit as st

from glpea_core.messages import message
from glpea_core.model.formatting import currency_name
from glpea_core.model.new_plant import LATE_SHARE, SALE_PRICE, in_currency
from glpea_io.i18n import tr, translate
from glpea_ui.data import dialogs, pasted
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape, number
from glpea_ui.shared.workspace import Workspace

NAME = "penalty"
TITLE = message("Work out the penalty")
_SHARE = message("% lost a month late")


def dialog(work: Workspace) -> None:
    dialogs.draw(NAME, TITLE, lambda: _form(work))


def boxes(draft: Draft) -> tuple[str, str]:
    """The sale price and the share, as typed. One that is left empty shows its typical value."""
    left, right = st.columns(2, vertical_alignment="bottom")
    price = left.text_input(
        escape(_price_label(draft)), key="penalty.price", placeholder=number(_typical_price(draft))
    )
    share = right.text_input(
        translate(_SHARE), key="penalty.share", placeholder=number(100 * LATE_SHARE)
    )
    return price, share


def by_month(draft: Draft, price: str, share: str) -> list[float]:
    months, share = len(draft["demand"]), share.replace("%", "").replace("％", "")
    prices = pasted.one_or_each(
        price.strip() or str(_typical_price(draft)), _price_label(draft), months
    )
    shares = pasted.one_or_each(share.strip() or str(100 * LATE_SHARE), _SHARE, months)
    return [round(a * b / 100, 6) for a, b in zip(prices, shares, strict=True)]


def _typical_price(draft: Draft) -> float:
    return in_currency(SALE_PRICE, draft["currency"])


def _price_label(draft: Draft) -> str:
    if not draft["currency"]:
        return message("Sale price (per t)")
    return message("Sale price ({currency}/t)", currency=currency_name(draft["currency"]))


def _form(work: Workspace) -> None:
    def use() -> list[str]:
        new = work["plant"] | {"penalty": by_month(work["plant"], price, share)}
        work.update(plant=drafts.confirmed(new, ["penalty"]))
        return []

    with st.form(NAME, border=False):
        st.markdown(
            tr(
                "What does a tonne cost you when it is delivered a month late? Count discounts, "
                "fines and lost custom, as a share of its price."
            )
        )
        price, share = boxes(work["plant"])
        sent = st.form_submit_button(tr("Set the penalty"), key="penalty.set", type="primary")
    if sent:
        dialogs.submit(message("Nothing has changed."), use)
