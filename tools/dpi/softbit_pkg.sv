// softbit's bit-true model of your own decoder or demapper, for a testbench. docs/rtl.md describes it.
// Link the simulation with libsoftbit_dpi.
package softbit_pkg;

  // softbit_dpi.h describes these. A string is why the call failed, or "".
  import "DPI-C" function string softbit_dpi_open(
      output chandle handle, input string arithmetic_file, input string kind, input int size,
      input int rows, input int fillers);
  import "DPI-C" function void softbit_dpi_close(chandle handle);
  import "DPI-C" function void softbit_dpi_put(chandle handle, real value);
  import "DPI-C" function string softbit_dpi_constituent(
      chandle handle, int systematic, int prior, int parity, int tail);
  import "DPI-C" function string softbit_dpi_start(chandle handle);
  import "DPI-C" function string softbit_dpi_step(chandle handle);
  import "DPI-C" function string softbit_dpi_demap(chandle handle, real noise_variance);
  import "DPI-C" function string softbit_dpi_read(
      input chandle handle, input string stage, output int count);
  import "DPI-C" function int softbit_dpi_word(chandle handle, int index);

  typedef int softbit_words[$];  // signed, as the hardware holds them
  typedef real softbit_reals[$];

  // verilator lint_off DECLFILENAME

  // A call that fails ends the simulation with $fatal, and says why.
  class softbit_model;
    local chandle handle;

    // `kind` is a turbo code such as "lte", whose size is K; "ldpc-1" or "ldpc-2", whose size is Z;
    // or a modulation such as "16qam".
    function new(string arithmetic_file, string kind, int size = 0, int rows = 0, int fillers = 0);
      require_ok(softbit_dpi_open(handle, arithmetic_file, kind, size, rows, fillers));
    endfunction

    function void close();
      softbit_dpi_close(handle);
      handle = null;
    endfunction

    // Runs a turbo code's first constituent decoder alone. An empty prior or tail is zeros.
    function void constituent(softbit_words systematic, softbit_words prior, softbit_words parity,
                              softbit_words tail);
      put(systematic);
      put(prior);
      put(parity);
      put(tail);
      require_ok(softbit_dpi_constituent(
          handle, systematic.size(), prior.size(), parity.size(), tail.size()));
    endfunction

    // Starts the whole decoder on a codeword's LLRs: in nats, and positive for 0.
    function void start(softbit_reals llrs);
      foreach (llrs[i]) softbit_dpi_put(handle, llrs[i]);
      require_ok(softbit_dpi_start(handle));
    endfunction

    // Runs a turbo code's next half-iteration, or an LDPC code's next iteration.
    function void step();
      require_ok(softbit_dpi_step(handle));
    endfunction

    // `symbols` has each one's real part, then its imaginary part. The stage "llr" is the result.
    function void demap(softbit_reals symbols, real noise_variance);
      foreach (symbols[i]) softbit_dpi_put(handle, symbols[i]);
      require_ok(softbit_dpi_demap(handle, noise_variance));
    endfunction

    // A stage of the latest run, such as "alpha", "beta", "posterior", "extrinsic" or "bits".
    function softbit_words read(string stage);
      softbit_words words;
      int count;
      require_ok(softbit_dpi_read(handle, stage, count));
      words.delete();
      for (int i = 0; i < count; i++) words.push_back(softbit_dpi_word(handle, i));
      return words;
    endfunction

    local function void put(softbit_words words);
      foreach (words[i]) softbit_dpi_put(handle, real'(words[i]));
    endfunction

    local function void require_ok(string failure);
      if (failure != "") $fatal(1, "softbit: %s", failure);
    endfunction
  endclass

endpackage
