"""The example's block: in a flow graph if GNU Radio is installed, and in a stand-in always."""

import importlib.util
import runpy
import sys
import types
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from softbit import lte
from support import Case

EXAMPLE = str(Path(__file__).parents[2] / "examples/python/gnuradio_block.py")


class Block(Case):
    def setUp(self):
        super().setUp()
        self.sent = self.bits(50, 1024)
        self.soft = -self.llr(lte.turbo_encode(self.sent), 0.8).astype(np.float32)

    def test_in_a_stand_in(self):
        stand_in = types.SimpleNamespace(gr=types.SimpleNamespace(sync_block=types.SimpleNamespace))
        with mock.patch.dict(sys.modules, gnuradio=stand_in):
            block = runpy.run_path(EXAMPLE)["TurboDecoder"]()
        self.assertEqual(block.in_sig, [(np.float32, self.soft.shape[1])])
        out = np.zeros(50, block.out_sig[0])
        self.assertEqual(block.work([self.soft], [out]), 50)
        self.same(out, self.sent)

    @unittest.skipUnless(importlib.util.find_spec("gnuradio"), "GNU Radio is not installed")
    def test_in_a_flow_graph(self):
        from gnuradio import blocks, gr

        source = blocks.vector_source_f(self.soft.ravel().tolist(), vlen=self.soft.shape[1])
        block, sink = runpy.run_path(EXAMPLE)["TurboDecoder"](), blocks.vector_sink_b(1024)
        graph = gr.top_block()
        graph.connect(source, block, sink)
        graph.run()
        self.same(sink.data(), self.sent.ravel())
