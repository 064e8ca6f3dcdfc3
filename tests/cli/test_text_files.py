import random

from arrays import lines
from harness import pack
from turbo_blocks import TurboTest


class TextFiles(TurboTest):
    def setUp(self):
        super().setUp()
        self.expected = self.soft("in.llr")
        self.nats = [llr / 8 for llr in self.llrs]
        self.column = lines([nat] for nat in self.nats)
        self.rows = [self.nats[i : i + self.LENGTH] for i in range(0, len(self.nats), self.LENGTH)]

    def soft(self, source, *options, **run):
        """Log-MAP's soft output depends on the unit as well as on every value."""
        command = self.command("--soft", "-", "--algorithm", "logmap", *options, source=source)
        done = self.softbit(*command, **run)
        self.assertEqual(done.stderr, b"")
        return done.stdout

    def same(self, forms):
        for name, text in forms.items():
            with self.subTest(name):
                self.assertEqual(self.soft(self.write("a.CSV", text)), self.expected)
                self.assertEqual(self.soft(self.write("a.dat", text)), self.expected)

    def test_as_programs_save_it(self):
        eighths = lines([llr] for llr in self.llrs)
        self.same({
            "a column": self.column,
            "whole numbers are eighths": eighths,
            "one line": lines([self.nats]).strip(),
            "save -ascii": lines(([f"{nat:16.7e}" for nat in row] for row in self.rows), ""),
            "whole numbers with exponents": lines([f"{llr:.18e}"] for llr in self.llrs),
            "Octave": "# Created by Octave 8.4.0\n# name: llr\n# type: matrix\n# rows: 5\n "
            + lines(self.rows, " "),
            "Octave int16": "# name: x\n# type: int16 matrix\n# ndims: 2\n"
            f" {len(self.llrs)} 1\n{eighths}",
            "wrapped": lines((self.nats[i : i + 16] for i in range(0, len(self.nats), 16)), " "),
            "a list": str(self.rows),
            "a MATLAB literal": f"[{lines(self.rows, ' ', ';')}]",
            "a series": ",0\n" + lines(enumerate(self.nats)),
            "a frame": lines([range(self.LENGTH), *self.rows]),
            "numbered rows": lines(enumerate(self.nats, 1), " "),
        })  # fmt: skip

    def test_as_spreadsheets_save_it(self):
        table = lines(self.rows, ";")
        self.same({
            "tabs": lines(self.rows, "\t"),
            "semicolons": table,
            "decimal commas": table.replace(".", ","),
            "decimal commas in a column": self.column.replace(".", ","),
            "decimal commas and spaces": lines(self.rows, " ").replace(".", ","),
            "quoted decimal commas": lines(
                [f'"{nat}"'.replace(".", ",") for nat in row] for row in self.rows
            ),
            "a mark and CRLF": "\ufeff" + lines(self.rows, ", ", "\r\n"),
            "CR": self.column.replace("\n", "\r"),
            "UTF-16": ("\ufeff" + lines(self.rows, "\t", "\r\n")).encode("utf-16-le"),
            "big UTF-16": ("\ufeff" + self.column).encode("utf-16-be"),
            "minus signs": self.column.replace("-", "\u2212"),
            "a title": "Run 7 of 2024-03-01\n\nLLR (nats)\n" + self.column,
            "from Markdown": f"```csv\n{table}```\n",
            "units": "llr\n-\n" + self.column,
            "blank rows": lines(self.rows, ",", ",\n\n,,,\n"),
            "an empty first column": lines(["", *row] for row in self.rows),
            "a declared separator": "sep=;\n" + table,
        })  # fmt: skip

    def test_a_long_row_is_streamed_from_a_pipe(self):
        text = ", ".join(map(str, self.nats * 13)).encode()
        self.assertGreater(len(text), 2**17)
        self.assertEqual(self.soft("-", stdin=text), self.expected * 13)

    def test_a_bad_cell_is_named_with_its_line(self):
        for cell in [
            "n/a",
            "#DIV/0!",
            "(1.5)",
            "1.5-",
            "1.2.3",
            "--1",
            "NaN",
            "1+2i",
            "9" * 300 + "x",
        ]:
            for line in [1, 900]:
                values = [*self.nats[: line - 1], cell, *self.nats[line:]]
                if line == 1 and cell != "n/a":
                    values = ["llr", *values]
                text = self.write("a.txt", lines([value] for value in values))
                where = "complex" if cell == "1+2i" else f"line {values.index(cell) + 1}:"
                self.refused(*self.command(source=text), saying=["a.txt", where])

    def test_what_is_ambiguous_or_damaged_is_refused(self):
        whole = lines([llr] for llr in self.llrs)
        cases = {
            "sep=": "1,5\n2,5\n" * 810,
            "'```' in column 2": "[[1, ```]",
            "between thousands": lines([f"{llr * 20:,}"] for llr in self.llrs),
            "'-1.000' may": "300\n-1.000\n" + whole,
            "decimal mark": lines(self.rows, ";").replace(".", ",", 1),
            "nothing in column 2": lines([self.rows[0], [1.5, "", *self.rows[1][2:]]]),
            "line 2: found a row of another length": lines(
                [self.rows[0], self.rows[1][1:], self.rows[2]]
            ),
            "a block in each column": lines(zip(*self.rows)),
            "323 values, expected 324": lines([self.nats[1:]]),
            "--format float32": whole * 3 + self.column,
            "second variable": f"# name: a\n{self.column}# name: b\n{self.column}",
            "column by column": f"# ndims: 2\n 5 324\n{whole}",
            "no row of numbers": "llr\n",
            "empty": "",
            "zero byte": pack("h", self.llrs),
        }
        for saying, text in cases.items():
            self.refused(*self.command(source=self.write("a.csv", text)), saying=["a.csv", saying])

    def test_a_title_that_might_be_data_is_mentioned(self):
        command = self.command(source=self.write("a.txt", "SNR 1.5 dB\n" + self.column))
        self.assertIn(b"line 1 is taken for a title", self.softbit(*command).stderr)
        self.assertEqual(self.read("out.bits"), self.bits)

    def test_any_mixture_of_habits_gives_the_same_values(self):
        draw = random.Random(2)
        for trial in range(60):
            separator, end = draw.choice([",", ";", "\t", " ", ", "]), draw.choice(["\n", "\r\n"])
            mark = "." if "," in separator else draw.choice(".,")
            style, quote = draw.choice(["", ".3f", ".6E", "+g"]), draw.choice(["", '"'])
            cells = [quote + format(nat, style).replace(".", mark) + quote for nat in self.nats]
            width = draw.choice([1, 2, 3, 12, self.LENGTH, len(cells)])
            rows = [cells[i : i + width] for i in range(0, len(cells), width)]
            rows.insert(draw.randrange(len(rows) + 1), [])
            above = draw.choice(["", "\ufeff", "% 2 blocks" + end, "Soft values, run 3" + end * 2])
            self.write("a.txt", above + lines(rows, separator, end))
            self.assertEqual(self.soft("a.txt"), self.expected, (trial, self.read("a.txt")[:99]))
