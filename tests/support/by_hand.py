"""The solar model as plain loops, written from the method and the law, sharing no code with the engine."""

import numpy_financial as npf


def effective(rate, basis, inflation):
    return {
        "ea": rate,
        "mv": (1 + rate) ** 12 - 1,
        "nmv": (1 + rate / 12) ** 12 - 1,
        "tv": (1 + rate) ** 4 - 1,
        "ntv": (1 + rate / 4) ** 4 - 1,
        "nta": (1 - rate / 4) ** -4 - 1,
        "inflation_plus": (1 + rate) * (1 + inflation) - 1,
    }[basis]


def repay(amount, rates, term, frequency, *, annuity, grace=0, capitalise=False, balloon=0):
    """Each year's opening balance, interest accrued and cash paid, instalment by instalment."""
    times = {"yearly": 1, "quarterly": 4, "monthly": 12}[frequency]
    years, balance = [(0, 0, 0)], amount
    for year in range(1, len(rates)):
        rate = (1 + rates[year]) ** (1 / times) - 1
        opening, accrued, paid = balance, 0, 0
        for number in range((year - 1) * times, year * times) if year <= term and amount else []:
            left, interest = term * times - number, balance * rate
            if year <= grace:
                instalment = 0 if capitalise else interest
            else:
                instalment = -npf.pmt(rate, left, balance, -balloon) if annuity else interest + balance / left
            instalment += balloon * (left == 1)
            accrued, paid, balance = accrued + interest, paid + instalment, balance + interest - instalment
        years.append((opening, accrued, paid))
    return years


class ByHand:
    """`inputs` has None, or no key, for a blank."""

    def __init__(self, inputs):
        self.inputs = {name: value for name, value in inputs.items() if value is not None}
        get, cell = self.get, self.cell
        self.life = life = int(get("life_years"))
        self.years = range(1, life + 1)
        self.start = start = get("start_year", 2026)
        self.inflation = [0, *(cell("inflation_by_year", t - 1, get("inflation")) for t in self.years)]
        growth = [
            0,
            *(cell("tariff_growth_by_year", t - 1, get("tariff_growth", self.inflation[t])) for t in self.years),
        ]
        self.cost_index, tariff_index = self.index(self.inflation), self.index(growth)
        self.mode = get("tax_mode", "company")
        self.in_law = [
            {2017: 0.34, 2018: 0.33, 2019: 0.33, 2020: 0.32, 2021: 0.31}.get(start + t, 0.35) for t in range(life + 1)
        ]
        self.rates = [
            0,
            *(
                (self.mode != "none") * cell("tax_rate_by_year", t - 1, get("tax_rate", self.in_law[t]))
                for t in self.years
            ),
        ]
        self.uvt = get("uvt", 52374 * (1 + get("inflation")) ** (start - 2026))
        self.window = get("deduction_window", 15 if start >= 2019 else 5)
        self.certified = get("upme_certificate", "yes") != "no"
        self.buy()

        per_system = get("capacity_kw") / get("systems", 1)
        credit = get("tariff") - get("tariff_cv")
        if per_system > 1000:
            credit = get("spot_price")
        elif per_system > get("small_system_kw", 100):
            parts = sum(get(f"tariff_{part}") for part in ("t", "d", "pr", "r"))
            credit = credit - parts if parts else get("tariff_g")
        avoided = get("tariff")
        if get("connection") == "off_grid":
            avoided = get("diesel_price") / get("diesel_kwh_per_gallon") + get("diesel_upkeep")
        kwh = [get("self_consumption_kwh"), get("surplus_credit_kwh"), get("surplus_spot_kwh")]
        self.energy, self.value, self.costs, self.salvage = (
            [0],
            [0],
            [0],
            [0] * life + [get("salvage_share") * self.investment],
        )
        for t in self.years:
            first, yearly = get("degradation_first_year"), get("degradation_yearly")
            left = (
                (1 - first) * (1 - yearly) ** (t - 1)
                if get("degradation_mode") == "compound"
                else max(1 - first - yearly * (t - 1), 0)
            )
            dollar = cell("exchange_rate_by_year", t - 1, get("exchange_rate"))
            cost = (
                get("opex")
                + (get("opex_share") + get("insurance_share")) * self.investment
                + get("replacement_cost") * (t == get("replacement_year"))
            ) * self.cost_index[t]
            for row, price in enumerate(get("recurring_cost", [])):
                if t % cell("recurring_years", row) == 0 and t != life:
                    cost += price * (dollar if cell("recurring_currency", row) == "USD" else self.cost_index[t])
            self.energy.append(sum(kwh) * left)
            self.value.append(
                (kwh[0] * avoided + kwh[1] * credit + kwh[2] * get("spot_price")) * left * tariff_index[t]
            )
            self.costs.append(cost + get("opex_usd") * dollar)
        self.margin = [
            value + salvage - cost for value, salvage, cost in zip(self.value, self.salvage, self.costs, strict=True)
        ]

    def get(self, name, blank=0):
        return self.inputs.get(name, blank)

    def cell(self, name, row, blank=0):
        column = self.get(name, [])
        return column[row] if row < len(column) and column[row] is not None else blank

    def index(self, growth):
        index = [1, 1]
        for t in range(2, self.life + 1):
            index.append(index[-1] * (1 + growth[t]))
        return index

    def buy(self):
        get, cell = self.get, self.cell
        self.investment = self.outlay = 0
        self.by_class = {}
        for row, amount in enumerate(get("capex_amount")):
            pesos = amount * (get("exchange_rate") if cell("capex_currency", row) == "USD" else 1)
            duty = 0 if self.certified and cell("capex_duty_exempt", row) != "no" else cell("capex_duty", row)
            vat = cell("capex_vat", row, "excluded")
            pays_vat = vat == "taxed" or (vat == "excluded" and not self.certified)
            self.investment += pesos
            self.outlay += pesos * (1 + duty) * (1 + pays_vat * get("vat_rate", 0.19))
            asset = cell("capex_class", row, "none")
            self.by_class[asset] = self.by_class.get(asset, 0) + pesos
        size = self.investment / self.uvt
        fee = next(
            (fee for limit, fee in [(275, 1.2), (826, 3.4), (1652, 6.7), (3305, 13.4)] if size < limit),
            min(13.4 + 0.002025 * (size - 3305), 275),
        )
        self.outlay += self.certified * get("upme_fee", fee * self.uvt * (get("upme_certificate") == "to_apply"))

    def typed(self, name):
        return any(share is not None for share in self.get(name, []))

    def allowances(self, benefits):
        """Accelerated and ordinary depreciation, and the deduction scheduled to date."""
        get, cell = self.get, self.cell

        def write_off(amount, rate, years):
            left, charges = amount, [0]
            for t in self.years:
                charges.append(min(amount * rate, left) * (t <= years))
                left -= charges[-1]
            return charges

        fast = get("depreciable_share") * benefits
        accelerated = write_off(
            fast * self.outlay, get("depreciation_rate", 1 / get("depreciation_years", 1)), get("depreciation_years")
        )
        if self.typed("depreciation_by_year"):
            accelerated = [0, *(fast * self.outlay * cell("depreciation_by_year", t - 1) for t in self.years)]
        equipment = get("equipment_depreciation", 0.1)
        ordinary = [0] * (self.life + 1)
        for asset, pesos in self.by_class.items():
            share = get("depreciable_share") - fast if asset == "none" else 1 - fast
            rate = {"network": 0.025, "building": 0.0222}.get(asset, equipment)
            charges = write_off(self.outlay * pesos / self.investment * share, rate, self.life)
            ordinary = [so_far + charge for so_far, charge in zip(ordinary, charges, strict=True)]
        shares = [min(t / get("deduction_years", 1), 1) for t in range(self.life + 1)]
        if self.typed("deduction_by_year"):
            shares = [sum(cell("deduction_by_year", row) for row in range(t)) for t in range(self.life + 1)]
        return (
            accelerated,
            ordinary,
            [benefits * get("deduction_share") * self.outlay * share for share in shares],
            fast * self.outlay,
        )

    def tax(self, profits, *, benefits=True, owns=True):
        get = self.get
        accelerated, ordinary, scheduled, base_amount = self.allowances(benefits and self.certified)
        ample = self.mode != "standalone" and "taxable_income" not in self.inputs
        individual = get("taxpayer") == "individual"
        taxes, claimed, losses = [0], 0, []
        for t in self.years:
            before = 0 if self.mode == "benefits_only" else profits[t] - owns * ordinary[t]
            other = 0 if self.mode == "standalone" else get("taxable_income") * self.cost_index[t]
            income = other + before - owns * accelerated[t]
            caps = [scheduled[t] - claimed if owns and t <= self.window else 0]
            if not ample:
                caps.append(get("deduction_income_cap", 0.5) * income)
            if individual:
                ceiling = 1340 * self.uvt * (1 + self.inflation[1]) * self.cost_index[t]
                caps.append(
                    (ceiling if ample else min(ceiling, 0.4 * income)) - get("other_deductions") * self.cost_index[t]
                )
            claim = max(min(caps), 0)
            claimed += claim
            base, used = income - claim, 0
            if ample:
                taxes.append(self.rates[t] * base)
                continue
            for loss in losses:
                if t - loss[0] <= get("loss_years", 12):
                    part = min(loss[1], max(base, 0) - used)
                    loss[1], used = loss[1] - part, used + part
            losses.append([t, max(-base, 0)])
            with_project, without = self.rates[t] * (max(base, 0) - used), self.rates[t] * other
            if get("minimum_tax") == "yes" and not individual and self.mode != "none":
                book = other + before - owns * base_amount / self.life
                with_project, without = max(with_project, 0.15 * (book - used)), max(without, 0.15 * other)
            taxes.append(with_project - without)
        return taxes

    def project_flow(self):
        taxes = self.tax(self.margin)
        return [-self.outlay, *(self.margin[t] - taxes[t] for t in self.years)]

    def equity_flow(self):
        get = self.get
        loan, term = get("debt_share") * self.outlay, get("loan_years", 1)
        rates = [
            effective(get("loan_rate") + get("loan_index_rate"), get("loan_rate_basis", "ea"), inflation)
            for inflation in self.inflation
        ]
        table = repay(
            loan,
            rates,
            int(term),
            get("loan_payments", "yearly"),
            annuity=get("loan_type") == "annuity",
            grace=get("grace_years"),
            capitalise=get("grace_interest") == "capitalised",
        )
        fees = [opening * get("loan_yearly_fee_share") for opening, _, _ in table]
        opening_fee = loan * get("loan_fee_share")
        taxes = self.tax(
            [0, *(self.margin[t] - table[t][1] - fees[t] - opening_fee / term * (t <= term) for t in self.years)]
        )
        return [
            loan - opening_fee - self.outlay,
            *(self.margin[t] - table[t][2] - fees[t] - taxes[t] for t in self.years),
        ]

    def lease_flow(self):
        get = self.get
        financed = get("lease_share", 1) * self.outlay
        rates = [effective(get("lease_rate"), get("lease_rate_basis", "ea"), inflation) for inflation in self.inflation]
        table = repay(
            financed,
            rates,
            int(get("lease_years")),
            get("lease_payments", "yearly"),
            annuity=True,
            balloon=get("lease_purchase_share") * self.outlay,
        )
        taxes = self.tax(
            [0, *(self.margin[t] - table[t][1] for t in self.years)], benefits=get("lease_irrevocable") != "no"
        )
        return [financed - self.outlay, *(self.margin[t] - table[t][2] - taxes[t] for t in self.years)]

    def ppa_flows(self, price):
        """The customer's flow and the developer's."""
        get = self.get
        term, index = (
            get("ppa_years", self.life),
            self.index([get("ppa_growth", inflation) for inflation in self.inflation]),
        )
        accelerated, ordinary, scheduled, _ = self.allowances(self.certified)
        profits, transfers, developer = [0], [0], [-self.outlay]
        for t in self.years:
            payment, upkeep = price * index[t] * self.energy[t] * (t <= term), self.costs[t] - self.salvage[t]
            transfers.append(get("ppa_transfer_share") * self.investment * (t == term))
            profits.append(self.value[t] - payment - upkeep * (t > term))
            allowances = accelerated[t] + ordinary[t] + (scheduled[t] - scheduled[t - 1]) * (t <= self.window)
            rate = get("ppa_tax_rate", self.in_law[t])
            cash = payment + transfers[t] - upkeep
            developer.append((cash - rate * (cash - allowances)) * (t <= term))
        taxes = self.tax(profits, owns=False)
        return [0, *(profits[t] - taxes[t] - transfers[t] for t in self.years)], developer
