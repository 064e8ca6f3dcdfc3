"""`softbit plot` on curves from tables, and the words around any plot."""

import xml.etree.ElementTree as xml

from harness import CliTest

RUN = ["sim", "uncoded", "--k", 200, "--ebn0", "0,2,4", "--max-frames", 50, "--threads", 1]


class Plot(CliTest):
    def draw(self, *args):
        """Returns the plot's lines as lists of pixels, its legend, and the warnings."""
        done = self.softbit("plot", *args, "-o", "-")
        self.svg = xml.fromstring(done.stdout)
        paths = [group.find("{*}path").get("d") for group in self.svg.findall("{*}g")]
        lines = [path for path in paths if not path.endswith("h36")]
        return lines, self.texts(None, x=True), done.stderr.decode()

    def texts(self, size, x=False):
        """Those of a font size; with `x`, those of the legend."""
        nodes = [node for node in self.svg.findall("{*}text") if node.get("font-size") == size]
        return [node.text for node in nodes if not (x and node.get("text-anchor"))]

    def table(self, text, *args):
        return self.draw(self.write("t.csv", text), *args)


class Tables(Plot):
    def test_the_csv_of_a_run_draws_as_its_results_do(self):
        self.softbit(*RUN, "-o", "r.json", "--csv", "r.csv")
        lines, _, _ = self.draw("r.json")
        bars = self.svg.findall(".//{*}path[@stroke-width='1']")
        self.assertEqual(
            self.draw("r.csv", "--title", "CSV"),
            (lines, ["frame error rate", "bit error rate", "exact_ber"], ""),
        )
        self.assertEqual(len(self.svg.findall(".//{*}path[@stroke-width='1']")), len(bars))
        self.assertEqual((len(lines), len(bars)), (3, 6))

    def test_headings_say_which_column_is_which_in_any_spelling(self):
        expected = self.table("ebn0_db,fer\n0,0.5\n1,0.01\n3,0.001\n")
        for text in [
            "BLER,Eb/N0 (dB)\n0.001,3\n0.5,0\n0.01,1\n",
            "EbNo [dB];Frame error rate\n0;0,5\n1;0,01\n3;1e-3\n",
            "# EbN0dB PER\n0 .5\n1 .01\n3 .001\n",
            ",EbN0,frames,FER\n0,0,10,0.5\n1,1,100,0.01\n2,2,100,\n3,3,1000,0.001\n",
            "Measured on the bench\n\nEb/N0\tWER\n0\t0.5\n1\t0.01\n2\tNaN\n3\t0.001\n",
        ]:
            with self.subTest(text):
                self.assertEqual(self.table(text), expected)
        self.assertEqual(self.table("Es/N0,BER\n0,0.5\n1,0.01\n3,0.001\n")[0], expected[0])
        self.assertLess({"SNR (dB)", "bit error rate"}, set(self.texts(None)))

    def test_each_column_of_a_wide_table_is_a_curve_under_its_heading(self):
        text = "SNR,BER 16-QAM,BER (Log-MAP),SER\n0,0.1,0.2,0.3\n1,0.01,,0.1\n2,0.001,0.002,0.1\n"
        lines, legend, warning = self.table(text)
        self.assertEqual(legend, ["BER 16-QAM", "BER (Log-MAP)"])
        self.assertEqual([line.count("L") + 1 for line in lines], [3, 2])
        self.assertIn("not drawn: 'SER'", warning)
        self.assertEqual(self.table(text, "--columns", "1,4")[1:], (["symbol error rate"], ""))
        other = "SNR,mine,theirs\n0,0.1,0.2\n1,0.01,0.1\n"
        self.assertEqual(self.table(other, "--y", "theirs,mine")[1:], (["theirs", "mine"], ""))

    def test_a_table_beside_results_picks_the_rate_that_both_have(self):
        self.softbit(*RUN, "-o", "r.json", "--label", "simulated")
        _, legend, _ = self.table("Eb/N0,BER\n0,0.08\n4,0.012\n", "r.json")
        self.assertEqual(legend, ["t.csv", "simulated", "simulated: closed form"])
        self.assertIn("bit error rate", self.texts(None))
        piped = self.softbit("plot", "-", "-o", "-", stdin=self.read("t.csv")).stdout
        self.assertIn(b"bit error rate", piped)

    def test_what_could_be_misread_is_refused_by_its_heading(self):
        for text, words in [
            ("0,0.5\n1,0.1\n", "no headings"),
            ("x,fer\n0,0.5\n", "no axis"),
            ("SNR (linear),FER\n1,0.5\n", "'SNR (linear)' has another unit"),
            ("Es/N0,Eb/N0,FER\n0,3,0.5\n", "'Eb/N0' is a second axis"),
            ("SNR,FER (%)\n0,0.5\n", "'FER (%)' is scaled"),
            ("SNR,log10(BER)\n0,0\n", "'log10(BER)' is scaled"),
            ("SNR,BER,BER std\n0,0.1,0.01\n", "'BER std' is scaled or derived"),
            ("SNR,FER\n0,50\n", "'FER' has a value outside 0 to 1"),
            ("SNR,FER,BLER\n0,0.5,0.4\n", "'BLER' says what another"),
            ("SNR,BER/FER\n0,0.5\n", "two quantities"),
            ("SNR,errors per frame\n0,0.5\n", "'errors per frame', expected a column of fer"),
            ("SNR,FER,\n0,0.5,0.3\n1,0.1,0.2\n", "column 3 has no heading"),
            ("SNR,FER\n0,0.5\n,0.1\n", "'SNR' has a gap"),
            ("SNR,FER\n0,0.5\n1,n/a\n", "line 3"),
            ("size,SNR,FER\n40,0,0.5\n104,0,0.4\n", "two rows at 0 dB"),
            ("code,SNR,FER\nlte,0,0.5\nnr,1,0.4\n", "'code' has words"),
            ("SNR,FER,FER low,FER high\n0,0.5,0.01,0.02\n", "between its low and high"),
        ]:
            with self.subTest(text):
                self.refused("plot", self.write("t.csv", text), "-o", "p.svg", saying=words)
        self.softbit(*RUN, "-o", "r.json")
        self.write("t.csv", "SNR,FER\n0,0.5\n")
        self.refused("plot", "r.json", "t.csv", "-o", "p.svg", saying=["snr_db", "ebn0_db"])
        self.refused("plot", "t.csv", "--y", "ber", "-o", "p.svg", saying="'FER', expected")


class Words(Plot):
    def test_the_legend_has_what_differs_and_the_caption_the_rest(self):
        turbo = ["sim", "turbo", "--k", 40, "--ebn0", 0, "--max-frames", 20, "--threads", 1]
        self.softbit(*turbo, "-o", "a")
        self.softbit(*turbo, "-o", "b", "--single")
        self.softbit(*RUN, "-o", "c")
        self.assertEqual(self.draw("a", "b")[1], ["single=off", "single=on"])
        self.assertEqual(self.texts("13"), ["turbo"])
        self.assertEqual(self.draw("a", "c")[1], ["turbo", "uncoded"])
        self.assertRegex(" ".join(self.texts("11")), r"^turbo: .*k=40 .*; uncoded: .*k=200 ")
        heights = [float(node.get("y")) for node in self.svg.findall("{*}text")]
        self.assertEqual(max(heights), heights[-1])
        self.assertLess(heights[-1], int(self.svg.get("height")))
