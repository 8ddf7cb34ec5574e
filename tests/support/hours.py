"""The monthly bill as a plain loop over hours, and a seeded year to try it on."""

import math
from datetime import datetime, timedelta

import numpy as np

STAMPS = [datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760)]
MONTHS = [stamp.month for stamp in STAMPS]


def bill_by_hand(imports, exports, spot, terms):
    """One month: credited kWh, sold kWh and the amount due."""
    imported = sum(imports)
    room = imported if terms.has_credit else 0
    credited = sold = sales = 0
    for exported, price in zip(exports, spot, strict=True):
        taken = min(exported, room - credited)
        credited += taken
        sold += exported - taken
        sales += (exported - taken) * (min(price, terms.scarcity_price) if terms.mc_price is None else terms.mc_price)
    levied = imported - credited if terms.levies_on_net else imported
    due = (imported - credited) * terms.unit_cost + credited * (terms.retail_margin + terms.network_charge)
    due += terms.unit_cost * (terms.contribution * levied - terms.subsidy * min(levied, terms.subsistence_kwh))
    return credited, sold, due + terms.backup_charge - sales


def random_year(seed, yearly_kwh=6000):
    """Generation, demand of about as much, and prices."""
    draw = np.random.default_rng(seed)
    sun = np.array([max(math.sin(math.pi * (stamp.hour - 5.5) / 12), 0) for stamp in STAMPS])
    generation = sun * draw.uniform(0.2, 1, 8760) * draw.uniform(0.6, 1.4, 13)[MONTHS]
    demand = draw.uniform(0, 1, 8760) * (draw.random(8760) > 0.05)
    return generation * yearly_kwh / generation.sum(), demand * yearly_kwh / demand.sum(), draw.uniform(100, 900, 8760)


def write_csv(path, **columns):
    rows = (
        ",".join([f"{stamp:%Y-%m-%d %H:%M}", *map(str, row)])
        for stamp, *row in zip(STAMPS, *columns.values(), strict=False)
    )
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([",".join(["timestamp", *columns]), *rows]), encoding="utf-8")
    return path
