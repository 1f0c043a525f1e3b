"""The tables of credit ratings."""

import pandas as pd

import seeds
from models import credit_rating, grades
from orchestration.credit.grading import probabilities_table
from orchestration.credit.inputs import CreditInputs
from orchestration.credit.settings import Credit
from seeds import findings

TABLES = {
    "credit_ratings": "Each SOE's score, rating and grades.",
    "credit_factors": "The score and weight of each factor.",
    "credit_ratios": "The scorecard's ratios.",
    "credit_answers": "The analyst's rows.",
    "credit_grades": "The matching of ratings to grades.",
    "default_probabilities": "Every grade's probabilities under both definitions of distress.",
    "rating_findings": "Warnings about scorecards.",
}


def rating_tables(
    soes: pd.DataFrame, ratios: pd.DataFrame, inputs: CreditInputs, credit: Credit
) -> dict[str, pd.DataFrame]:
    """`soes` is int_credit_soes by soe_id, and `ratios` is int_credit_ratios."""
    answers, matching = inputs.answers, inputs.grading.matching
    judged = soes.index.isin(answers.loc[answers["factor"] == credit_rating.FINAL_RATING, "soe_id"])
    soes = soes[soes["not_scored"].isna() | (judged & soes["is_current"])]
    factors = seeds.load("credit_factors")
    card = credit_rating.card_of(factors, seeds.load("credit_scale"))
    weights, worst = inputs.weights.loc[soes.index], credit.missing_factors == "worst"
    result = credit_rating.rate(soes, ratios, answers, weights, factors, card, worst)

    curves = grades.rating_curves(matching, inputs.grading.curves.loc[credit.distress], credit.distress == "default")
    matching = matching.assign(one_year_pd=curves[1])
    ratings = result.ratings.join(matching[["grade", "stressed_grade", "one_year_pd"]], on="rating")
    ratings = ratings.assign(statement_year=soes["statement_year"], indicative=ratings["basis"] == "financial_only")
    ratings["note"] = ratings["note"].mask(ratings["rating"].isna(), "No factor of the scorecard is known")

    low = answers[answers["soe_id"].isin(ratings.index[ratings.pop("arrears_scored_low")])]
    low = low[(low["factor"] == credit_rating.OBLIGATIONS) & low["score"].notna()].drop_duplicates("soe_id")
    low = low.assign(fiscal_year=low["soe_id"].map(soes["statement_year"]))
    causes = (
        f"The statements show arrears to government or a guarantee call, and the score is {s:g}" for s in low["score"]
    )
    return {
        "credit_ratings": ratings.reset_index(),
        "credit_factors": result.factors.reset_index(),
        "credit_ratios": result.ratios.reset_index(),
        "credit_answers": answers,
        "credit_grades": matching.reset_index(),
        "default_probabilities": probabilities_table(inputs.grading),
        "rating_findings": findings.at("arrears_scored_low", low, causes),
    }
