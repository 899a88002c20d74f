"""Runs `elsewhere evaluate`, which measures a model on an export whose true outcomes are known."""

import sys
from argparse import Namespace

import pandas as pd
from tqdm import tqdm

from elsewhere.exports.reader import read_export
from elsewhere.services.abstract_services import AbstractServices
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.snapshot.opening import open_source
from elsewhere.store.models import Models
from elsewhere.training.evaluation import measure_methods, predict, read_answers, with_answers


def run(arguments: Namespace, settings: Settings) -> int:
    models = Models(settings)
    answers = read_answers(arguments.answers)
    model = models.load(arguments.model) if arguments.model else models.current()
    export = read_export(arguments.export.name, read_file(arguments.export), settings)
    manuscripts = with_answers(export.rejected, answers)

    services = AbstractServices(settings)
    with tqdm(total=len(manuscripts), desc="Searching", unit="", disable=None) as bar:
        predictions = predict(open_source(settings), model, manuscripts, bar.update, services)

    for trouble in services.troubles:
        print(f"{trouble} These figures are without those abstracts.", file=sys.stderr)
    print(f"Model {model.version} on {len(manuscripts):,} manuscripts, with 95% confidence intervals.\n")
    measures = pd.DataFrame(measure_methods(predictions, answers))
    print(measures.map(str).set_index(["group", "method"]).to_string(index_names=False))
    return 0
