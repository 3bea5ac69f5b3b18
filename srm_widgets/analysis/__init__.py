"""From fits to judgements: trend, comparison, backtest, forecast, release, demonstration and worst case."""
