// With +llrs=FILE, decodes one codeword through the package, and prints its soft words and bits.
module whole_decoder;
  import softbit_pkg::*;

  task automatic decode(string path);
    string arithmetic, code, stages[2] = '{"soft", "bits"};
    int k, file;
    real llr;
    softbit_llrs llrs;
    softbit_words words;
    softbit_model model;
    if (!$value$plusargs("arithmetic=%s", arithmetic) || !$value$plusargs("code=%s", code) ||
        !$value$plusargs("k=%d", k))
      $fatal(1, "expected +arithmetic, +code and +k");
    file = $fopen(path, "r");
    while ($fscanf(file, "%f", llr) == 1) llrs.push_back(llr);
    model = new(arithmetic, code, k);
    model.start(llrs);
    repeat (4) model.step();
    foreach (stages[i]) begin
      words = model.read(stages[i]);
      foreach (words[j]) $write("%0d ", words[j]);
      $display;
    end
    model.close();
    $finish;
  endtask

  string llr_file;
  initial if ($value$plusargs("llrs=%s", llr_file)) decode(llr_file);
endmodule
