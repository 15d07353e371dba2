"""The command line, without Resp_Tarifas, Resp_Pagos and Resp_Suministro."""

import sys
from unittest.mock import patch

from peajes import process

if __name__ == "__main__":
    process.claim()
    process.collect_less()
    from peajes.cli import main

    left_out = dict.fromkeys(("tariffs_table", "payments_table", "supply_table"), lambda *_: None)
    with (
        patch.multiple("peajes.results.collection", **left_out),
        patch("peajes.engine.bills.tolls._payees", return_value=None),
    ):
        sys.exit(main())
