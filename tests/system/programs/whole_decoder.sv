// With +input=FILE, runs a whole decoder or a demapper on its numbers, and prints one stage.
module whole_decoder;
  import softbit_pkg::*;

  task automatic run(string path);
    string arithmetic, kind, stage;
    int size, rows, file;
    real value;
    softbit_reals values;
    softbit_words words;
    softbit_model model;
    if (!$value$plusargs("arithmetic=%s", arithmetic) || !$value$plusargs("kind=%s", kind) ||
        !$value$plusargs("size=%d", size) || !$value$plusargs("rows=%d", rows) ||
        !$value$plusargs("read=%s", stage))
      $fatal(1, "expected +arithmetic, +kind, +size, +rows and +read");
    file = $fopen(path, "r");
    while ($fscanf(file, "%f", value) == 1) values.push_back(value);
    model = new(arithmetic, kind, size, rows);
    if (stage == "llr") model.demap(values, 0.5);
    else begin
      model.start(values);
      repeat (6) model.step();
    end
    words = model.read(stage);
    foreach (words[i]) $write("%0d ", words[i]);
    $display;
    model.close();
    $finish;
  endtask

  string input_file;
  initial if ($value$plusargs("input=%s", input_file)) run(input_file);
endmodule
