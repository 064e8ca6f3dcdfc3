"""A column is used as its heading says, or is named in a message: for every kind of table."""

import cmath
import math
import random

from arrays import lines
from harness import CliTest, bits_of
from turbo_blocks import TurboTest

SEPARATORS = [",", ";", "\t", " ", ", "]
TITLES = ["", "Results of the second run\n", "Lab B, room 7\n\n", "# saved by hand\n"]


class Columns:
    """`columns` has the values under each key, and `run_on(name)` gives a command that prints."""

    def table(self, keys, headings="", separator=",", title=""):
        rows = zip(*(self.columns[key] for key in keys.split()))
        above = title + (separator.join(headings.split(",")) + "\n" if headings else "")
        return self.write("t.csv", above + lines(rows, separator))

    def gives(self, name, *options, noting=b""):
        done = self.softbit(*self.run_on(name), *options)
        self.assertEqual(done.stdout, self.expected)
        self.assertIn(noting, done.stderr)

    def spellings(self, keys, headings):
        """The table, with each separator, letter case and title, and its columns both ways."""
        for n, separator in enumerate(SEPARATORS):
            step, spelt = (-1) ** n, [str, str.upper, str.lower][n % 3](headings)
            if separator == " " and " " in headings.replace(" (", "("):
                continue
            order = " ".join(keys.split()[::step]), ",".join(spelt.split(",")[::step])
            yield self.table(*order, separator, TITLES[n % len(TITLES)])

    def test_headings_that_are_known(self):
        for keys, headings in self.KNOWN:
            for name in self.spellings(keys, headings):
                with self.subTest(self.read(name)[:70]):
                    self.gives(name)

    def test_other_headings_are_named_and_can_be_chosen(self):
        for keys, headings, chosen in self.UNKNOWN:
            for name in self.spellings(keys, headings):
                with self.subTest(self.read(name)[:70]):
                    said = self.refused(*self.run_on(name), saying=["t.csv", "--columns"]).lower()
                    self.assertTrue(any(f"'{x}'" in said for x in headings.lower().split(",")))
                    if chosen:
                        self.gives(name, "--columns", f"t.csv:{chosen}")

    def test_a_title_is_not_a_heading(self):
        for title in ["My data", "Antenna positions", "QPSK constellation", "# name: y", "Run 3:"]:
            for separator in ", ":
                with self.subTest(title=title, separator=separator):
                    self.gives(self.table(self.PLAIN, "", separator, title + "\n"))


class Constellation(Columns, CliTest):
    PLAIN = "i q"
    KNOWN = (
        *[("label si sq", f"{name},I,Q") for name in ["symbol", "Gray", "Gray code", "index"]],
        ("bits si sq", "bit_pattern,Real part,Imaginary part"),
        ("n bits si sq", "index,bits,x,y"),
        ("label bits si sq", "decimal,binary,tx_re,tx_im"),
        ("label point", "label,symbol"),
        ("label point", "symbol,point"),
        ("i q", "In-phase (V),Quadrature (V)"),
        ("i q radius phase", "I,Q,radius,phase"),
    )
    UNKNOWN = (
        ("radius phase", "radius,phase_rad", None),
        ("radius phase", "Betrag,Winkel", None),
        ("label si sq", "Wert,I,Q", "Wert,I,Q"),
        ("label other si sq", "gray,binary,I,Q", "gray,I,Q"),
        ("i q", "u,v", "u,v"),
    )

    def setUp(self):
        super().setUp()
        points = [cmath.rect(1, math.pi * turn / 4 + 0.2) for turn in [0, 1, 3, 2, 7, 6, 4, 5]]
        labels = [5, 0, 3, 7, 1, 2, 6, 4]
        self.columns = {
            "n": range(8),
            "i": [point.real for point in points],
            "q": [point.imag for point in points],
            "radius": [1] * 8,
            "phase": [cmath.phase(point) for point in points],
            "label": labels,
            "other": labels[::-1],
            "bits": [f"{label:03b}" for label in labels],
            "point": [points[label] for label in labels],
            "si": [points[label].real for label in labels],
            "sq": [points[label].imag for label in labels],
        }
        self.write("in.txt", lines([point] for point in points))
        self.expected = self.softbit(*self.run_on(self.table(self.PLAIN))).stdout

    def run_on(self, name):
        return "demap", "in.txt", "-o", "-", "--noise-variance", 0.1, "--constellation", name

    def test_a_label_and_a_level_are_not_i_and_q(self):
        self.refused(*self.run_on(self.table("label si")), saying="may be labels")

    def test_a_list_for_no_file_or_the_wrong_one_is_refused(self):
        command = *self.run_on(self.table("i q", "u,v")), "-o", "out"
        self.refused(*command, "--columns", "u,v", saying=["in.txt", "FILE:LIST"])
        self.refused(*command, "--columns=t.csv:u,v", "--columns=x.csv:1", saying="x.csv:1")


class Positions(Columns, CliTest):
    PLAIN = "x y"
    KNOWN = (
        ("x y", "x_m,y_m"),
        ("x y", "X (mm),Y (mm)"),
        ("n x y", "antenna,pos_x,pos_y"),
        ("x y zero", "x,y,z"),
        ("x y", "East,North"),
    )
    UNKNOWN = (
        ("x y", "x_m,y_mm", "x_m,y_mm"),
        ("x y", "radius,angle", None),
        ("x y shuffled", "x,y,z", "x,y"),
        ("x y", "x,z", "x,z"),
        ("shuffled x y", "antenna,x,y", "x,y"),
    )

    def setUp(self):
        super().setUp()
        self.columns = {
            "x": [0, 0.5, 1, 0.25],
            "y": [0, 0.1, -0.2, 0.5],
            "zero": [0] * 4,
            "n": range(4),
            "shuffled": [2, 0, 3, 1],
        }
        self.receive_with(self.PLAIN)

    def receive_with(self, keys):
        name = self.table(keys)
        self.softbit("sim", "doa", "--positions", name, "--snr=12", "--replay=0", "--save=frame")
        self.expected = self.softbit(*self.run_on(name)).stdout

    def run_on(self, name):
        return "doa", "frame", "--from=0", "--to=60", "--positions", name

    def test_a_heading_that_is_laid_out_unlike_the_data(self):
        for heading in ["# y, x", "y;x", "% columns: y x", "y pos   x pos", "y,x\nm,m"]:
            with self.subTest(heading):
                self.gives(self.table("y x", "", " ", heading + "\n"))
        for heading, saying in ("y then x", "y then x"), ("# v u", "'v', 'u'"):
            self.refused(*self.run_on(self.table("y x", "", " ", heading + "\n")), saying=saying)

    def test_y_alone_is_not_x(self):
        self.receive_with("zero y")
        self.gives(self.table("y", "y_m"))


class Interleaver(Columns, CliTest):
    PLAIN = "n p"
    KNOWN = (
        ("n p", "i,p(i)"),
        ("n p", "index,address"),
        ("n p", "output_index,input_index"),
        ("inverse n", "index,pi"),
    )
    UNKNOWN = (
        ("n inverse", "index,inverse", "inverse,index"),
        ("n inverse", "index,pi_inv", "pi_inv,index"),
        ("n p inverse", "i,pi,other", "pi"),
    )

    def setUp(self):
        super().setUp()
        order = random.Random(2).sample(range(40), 40)
        self.columns = {"n": range(40), "p": order, "inverse": [order.index(i) for i in range(40)]}
        self.write("in", random.Random(1).randbytes(15))
        self.expected = self.softbit(*self.run_on(self.table("p"))).stdout

    def run_on(self, name):
        code = "--k=40", "--code=custom", "--polynomials=7,5"
        return "turbo-encode", "in", "-o", "-", *code, "--interleaver", name

    def test_where_each_input_goes_is_not_taken_for_p(self):
        name = self.table("n inverse", "from,to")
        self.refused(*self.run_on(name), saying=["inverse", "--columns"])
        self.gives(name, "--columns", "to,from")


class Llrs(Columns, TurboTest):
    PLAIN = "even odd"
    KNOWN = (
        ("llr n", "llr,index"),
        ("llr bit", "llr,bit"),
        ("n llr", "time_us,llr_out"),
        ("even odd", "soft_i,soft_q"),
        ("llr note bit", "LLR,note,gain"),
    )
    UNKNOWN = (
        ("bit llr", "tx_bit,llr_out", "llr_out"),
        ("even odd", "llr_in,llr_out", "llr_in,llr_out"),
        ("n llr", "index,probability", "probability"),
        ("falling llr", "index,llr", "llr"),
    )

    def setUp(self):
        super().setUp()
        self.columns = {
            "llr": self.llrs,
            "even": self.llrs[::2],
            "odd": self.llrs[1::2],
            "n": [n % self.LENGTH for n in range(len(self.llrs))],
            "falling": range(len(self.llrs), 0, -1),
            "bit": [int(llr < 0) for llr in self.llrs],
            "note": ["ok"] * len(self.llrs),
        }
        self.expected = self.softbit(*self.run_on("in.llr")).stdout

    def run_on(self, name):
        return self.command("--soft", "-", "--algorithm", "logmap", source=name)

    def test_a_series_is_read_in_turn_only_if_it_is_in_order(self):
        for headings in ["llr0,llr1", "Var1,Var2", "LLR 9,LLR 10", "llr,llr", "A,B"]:
            self.gives(self.table("even odd", headings))
        self.refused(*self.run_on(self.table("odd even", "llr1,llr0")), saying="'llr1'")
        self.gives(self.table("even odd", "first,second"), "--columns", "all")

    def test_the_rows_around_the_data_are_not_lost_or_added(self):
        text = self.read(self.table("llr n", "llr,index")).decode()
        self.gives(self.write("t.csv", text.replace("\n", "\neighths,\n", 1)))
        gap = self.write("t.csv", text.replace(f"\n{self.llrs[0]},", "\n,", 1))
        self.refused(*self.run_on(gap), saying="line 2: found nothing")
        self.refused(*self.run_on(self.write("t.csv", text + "7,Total\n")), saying="'index'")

    def test_a_column_that_is_left_out_is_named(self):
        self.gives(self.table("bit llr", "sent,llr"), noting=b"not read: 'sent'")

    def test_unlike_columns_without_headings_are_not_merged(self):
        for keys, chosen in ("bit llr", 2), ("llr bit", 1), ("llr n", 1), ("n llr", 2):
            for separator in ";,":
                name = self.table(keys, "", separator)
                self.refused(*self.run_on(name), saying="t.csv")
                self.gives(name, "--columns", chosen)


class Samples(Columns, CliTest):
    PLAIN = "i q"
    KNOWN = (("i q", "rx_i,rx_q"), ("n i q", "sample,Re(y),Im(y)"), ("i q", "y_re,y_im"))
    UNKNOWN = (
        ("i q", "magnitude,phase", None),
        ("i q", "I0,I1", "I0,I1"),
        ("q i i q", "tx_i,tx_q,rx_i,rx_q", "rx_i,rx_q"),
    )

    def setUp(self):
        super().setUp()
        draw = random.Random(1)
        self.columns = {key: [draw.randint(-90, 90) / 64 for _ in range(50)] for key in "iq"}
        self.columns["n"] = range(50)
        self.expected = self.softbit(*self.run_on(self.table(self.PLAIN))).stdout

    def run_on(self, name):
        return "demap", name, "-o", "-", "--noise-variance", 0.1, "--modulation", "16qam"

    def test_the_numbers_of_the_columns_are_not_a_sample(self):
        self.refused(*self.run_on(self.table("i q", "0,1")), saying="line 1")
        self.gives(self.table("i q", "", ",", "# y = x + n\n"))

    def test_the_channels_of_an_array_must_take_turns(self):
        def estimate(keys, headings):
            shape = "--array=linear", "--antennas=2", "--modulation=qpsk", "--json"
            return "doa", self.table(keys, headings), *shape

        expected = self.softbit(*estimate("i q q i", ""), status=1).stdout  # noise has no direction
        named = self.softbit(*estimate("i q q i", "I0,Q0,I1,Q1"), status=1).stdout
        self.assertEqual(named, expected)
        for headings in "I0,I1,Q0,Q1", "Q0,I0,Q1,I1", "I1,Q1,I0,Q0":
            self.refused(*estimate("i q q i", headings), saying="'I1'")


class Bits(Columns, CliTest):
    PLAIN = "bit"
    KNOWN = (("n bit", "index,bit"), ("n bit", "n,payload"))
    UNKNOWN = (("bit flipped", "tx_bit,rx_bit", "tx_bit"),)

    def setUp(self):
        super().setUp()
        packed = random.Random(1).randbytes(10)
        bits = bits_of(packed)
        self.columns = {"n": range(80), "bit": bits, "flipped": [1 - bit for bit in bits]}
        self.expected = self.softbit(*self.run_on(self.write("in", packed))).stdout

    def run_on(self, name):
        return "turbo-encode", name, "-o", "-", "--k", 40
