"""The equity NPV of random solar projects against NREL's SAM, on what both model.

That is a taxed company with compound degradation, indexed tariffs and OPEX, an annuity loan and accelerated
depreciation. SAM has no Ley 1715 deduction, so it is left out.
"""

import random
import sys

import xlengine
from benchmarks.sam import commercial_model
from benchmarks.timing import report

PROJECTS = 40


def project(seed: int) -> dict[str, float]:
    draw = random.Random(seed)
    life = draw.randint(10, 30)
    return {
        "life_years": life,
        "discount_rate": draw.uniform(0.08, 0.18),
        "inflation": draw.uniform(0.02, 0.07),
        "investment": draw.uniform(2e8, 6e8),
        "self_consumption_kwh": draw.uniform(1e5, 2e5),
        "tariff": draw.uniform(400, 1000),
        "degradation_yearly": draw.uniform(0, 0.01),
        "opex": draw.uniform(3e6, 2e7),
        "tax_rate": draw.uniform(0.2, 0.4),
        "depreciation_years": draw.randint(3, 10),
        "debt_share": draw.uniform(0, 0.9),
        "loan_rate": draw.uniform(0.06, 0.2),
        "loan_years": draw.randint(3, life),
    }


def ours(inputs: dict[str, float]) -> float:
    chosen = {"degradation_mode": "compound", "loan_type": "annuity", "depreciable_share": 1}
    return xlengine.example("solar").with_values(**inputs, **chosen).evaluate().indicators["equity"]["npv"]


def sam(inputs: dict[str, float]) -> float:
    life, inflation = int(inputs["life_years"]), inputs["inflation"]
    rates, model = commercial_model()
    model.FinancialParameters.assign(
        {
            "analysis_period": life,
            "inflation_rate": 100 * inflation,
            "real_discount_rate": 100 * ((1 + inputs["discount_rate"]) / (1 + inflation) - 1),
            "federal_tax_rate": [100 * inputs["tax_rate"]],
            "state_tax_rate": [0],
            "debt_fraction": 100 * inputs["debt_share"],
            "loan_rate": 100 * inputs["loan_rate"],
            "loan_term": inputs["loan_years"],
            **dict.fromkeys(("insurance_rate", "property_tax_rate", "salvage_percentage"), 0),
        }
    )
    model.SystemCosts.assign(
        {"total_installed_cost": inputs["investment"], "om_fixed": [inputs["opex"]], "om_capacity": [0]}
    )
    model.Depreciation.assign(
        {"depr_fed_type": 2, "depr_fed_sl_years": inputs["depreciation_years"], "depr_sta_type": 0}
    )
    model.TaxCreditIncentives.assign({"itc_fed_percent": [0], "ptc_fed_amount": [0]})
    # The load always exceeds the output, so SAM's own bill values every kWh at the flat tariff.
    rates.SystemOutput.assign(
        {"gen": [inputs["self_consumption_kwh"] / 8760] * 8760, "degradation": [100 * inputs["degradation_yearly"]]}
    )
    rates.Load.load = [100] * 8760
    flat = [[1] * 24] * 12
    rates.ElectricityRates.assign(
        {
            "ur_ec_tou_mat": [[1, 1, 1e38, 0, inputs["tariff"], 0]],
            "ur_ec_sched_weekday": flat,
            "ur_ec_sched_weekend": flat,
            "ur_dc_enable": 0,
        }
    )
    rates.execute()
    model.execute()
    return model.Outputs.npv


def main() -> bool:
    gaps = [abs(ours(inputs) - sam(inputs)) / inputs["investment"] for inputs in map(project, range(PROJECTS))]
    return report(
        f"largest gap to SAM in {PROJECTS} projects, in billionths of the investment", max(gaps) * 1e9, at_most=1
    )


if __name__ == "__main__":
    sys.exit(not main())
