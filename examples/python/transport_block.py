"""An LTE transport block over a noisy channel, repeated until its CRC holds."""

import numpy as np
from softbit import lte

rng = np.random.default_rng(1)
payload = rng.integers(0, 2, 7992)
noise_variance = 10 ** (-5 / 10)  # too much noise for one transmission

harq = lte.Harq()
for rv in 0, 2, 3, 1:
    transmission = lte.Transmission(tbs=7992, symbols=3000, modulation="16QAM", rv=rv, c_init=77)
    noise = rng.normal(0, np.sqrt(noise_variance / 2), (3000, 2)) @ [1, 1j]
    symbols = lte.transmit(payload, transmission) + noise

    received = lte.receive(symbols, transmission, noise_variance, harq=harq)
    print(f"rv {rv}: CRC {'holds' if received.crc_ok else 'fails'}")
    if received.crc_ok:
        break

assert rv == 2 and np.array_equal(received.bits, payload)
