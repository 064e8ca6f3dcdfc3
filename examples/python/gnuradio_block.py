"""An LTE turbo decoder for GNU Radio. Paste it into a Python Block of the Companion.

Each item in is a vector of 3 K + 12 soft bits, and each item out a vector of K bits.
"""

from typing import Any

import numpy as np
from gnuradio import gr  # type: ignore
from softbit import lte


class TurboDecoder(gr.sync_block):  # type: ignore[misc]
    def __init__(self, k: int = 1024, iterations: int = 8) -> None:
        super().__init__(
            name="LTE turbo decoder", in_sig=[(np.float32, 3 * k + 12)], out_sig=[(np.uint8, k)]
        )
        self.iterations = iterations

    def work(self, input_items: Any, output_items: Any) -> int:
        llr = -input_items[0]  # in GNU Radio, a positive soft bit means 1
        output_items[0][:] = lte.turbo_decode(llr, iterations=self.iterations).bits
        return len(llr)
