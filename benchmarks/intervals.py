"""How often 95% intervals hold the true parameters: `python benchmarks/intervals.py [--runs 200] [--samples 200]`."""

import argparse

import numpy as np
import pandas as pd

import srm_widgets as srm

CASES = {
    "Goel-Okumoto, about 100 failure times": ("goel_okumoto", {"a": 120, "b": 0.02}, None),
    "Goel-Okumoto, about 25 failure times": ("goel_okumoto", {"a": 30, "b": 0.02}, None),
    "Weibull, about 100 failures in 25 intervals": ("weibull", {"a": 120, "shape": 1.5, "scale": 60}, 25),
}
WAYS = (("ml", "profile"), ("ml", "bootstrap"), ("ls", "bootstrap"))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--samples", type=int, default=200)
    options = parser.parse_args()
    for label, (model, truth, intervals) in CASES.items():
        true = pd.Series(truth)
        for method, way in WAYS:
            held = []
            for seed in range(options.runs):
                fit = srm.fit(model, srm.simulate(model, truth, 100, intervals=intervals, seed=seed), method=method)
                table = fit.intervals(method=way, samples=options.samples, seed=seed)
                held.append((table["lower"] <= true) & (true <= table["upper"]))
            shares = ", ".join(f"{name} {share:.1%}" for name, share in zip(truth, np.mean(held, axis=0), strict=True))
            print(f"{label}, {method}, {way}: {shares}", flush=True)


if __name__ == "__main__":
    main()
