// Checks max_log_decoder against softbit's model at every trellis step, and stops at the first word
// that differs. docs/rtl.md has the commands. It takes +arithmetic=FILE and +blocks=N.
module testbench;
  import softbit_pkg::*;

  localparam int STATES = 8;

  logic clock = 0, reset = 1, start = 0, busy, alpha_valid, extrinsic_valid;
  logic [12:0] k, step;
  logic signed [5:0] systematic, parity;
  logic signed [6:0] prior, extrinsic;
  logic signed [10:0] posterior;
  logic [STATES-1:0][10:0] alpha, beta;

  max_log_decoder decoder (.*);

  initial forever #1 clock = !clock;

  // ---- Stimuli ----

  logic signed [5:0] systematic_memory[8192], parity_memory[8192];
  logic signed [6:0] prior_memory[8192];

  assign systematic = systematic_memory[step];
  assign prior = prior_memory[step];
  assign parity = parity_memory[step];

  typedef enum {NOISY_CODEWORD, ANY_WORDS, SATURATED_CODEWORD, TIES, KINDS} stimulus;

  function automatic int uniform(int reach);
    return int'($urandom_range(2 * reach)) - reach;
  endfunction

  function automatic int draw_word(stimulus kind, bit sent, int most);
    int sign = sent ? -1 : 1;
    case (kind)
      NOISY_CODEWORD: return sign * (most / 4) + uniform(most / 3) + uniform(most / 3);
      SATURATED_CODEWORD: return $urandom_range(15) == 0 ? -sign * most : sign * most;
      TIES: return uniform(1);
      default: return uniform(most);
    endcase
  endfunction

  // ---- The model ----

  string arithmetic = "arithmetic.json";
  softbit_words alphas, betas, posteriors, extrinsics;

  // Gives the same words to the decoder's memories and to the model.
  task automatic prepare_block(int length, stimulus kind);
    softbit_model model = new(arithmetic, "umts", length);
    softbit_words systematics, priors, parities, no_tail;
    bit [2:0] state = 0;
    systematics.delete();
    priors.delete();
    parities.delete();
    for (int t = 0; t < length; t++) begin
      bit u = 1'($urandom_range(1));
      systematics.push_back(draw_word(kind, u, 31));
      priors.push_back(draw_word(kind, u, 63));
      parities.push_back(draw_word(kind, u ^ state[2] ^ state[1], 31));
      state = {u ^ state[1] ^ state[0], state[2:1]};
      systematic_memory[t] = 6'(systematics[t]);
      prior_memory[t] = 7'(priors[t]);
      parity_memory[t] = 6'(parities[t]);
    end
    model.constituent(systematics, priors, parities, no_tail);
    alphas = model.read("alpha");
    betas = model.read("beta");
    posteriors = model.read("posterior");
    extrinsics = model.read("extrinsic");
    model.close();
    k = 13'(length);
  endtask

  // ---- Checking ----

  int block, blocks = 1000, steps = 0, words = 0;

  task automatic check(string stage, int state, integer found, int expected);
    if (found !== expected)
      $fatal(1, "block %0d, step %0d: %s is %0d, expected %0d", block, step,
             state < 0 ? stage : $sformatf("%s[%0d]", stage, state), found, expected);
    words++;
  endtask

  task automatic check_step();
    int t = int'(step);
    for (int state = 0; state < STATES; state++) begin
      if (alpha_valid) check("alpha", state, 32'($signed(alpha[state])), alphas[t*STATES+state]);
      if (extrinsic_valid) check("beta", state, 32'($signed(beta[state])), betas[t*STATES+state]);
    end
    if (extrinsic_valid) begin
      check("posterior", -1, 32'(posterior), posteriors[t]);
      check("extrinsic", -1, 32'(extrinsic), extrinsics[t]);
    end
  endtask

  task automatic run_block();
    bit answered[int];
    answered.delete();
    start = 1;
    @(negedge clock) start = 0;
    for (int clocks = 0; busy; clocks++) begin
      if (clocks > 3 * int'(k)) $fatal(1, "block %0d: the decoder does not finish", block);
      check_step();
      if (extrinsic_valid) answered[int'(step)] = 1;
      @(negedge clock);
    end
    if (answered.num() != int'(k))
      $fatal(1, "block %0d: found %0d extrinsics, expected %0d", block, answered.num(), k);
    steps += int'(k);
  endtask

  initial begin
    void'($value$plusargs("arithmetic=%s", arithmetic));
    void'($value$plusargs("blocks=%d", blocks));
    repeat (2) @(negedge clock);
    reset = 0;
    // UMTS has every length from 40 up, so a block may end anywhere in a span.
    for (block = 0; block < blocks; block++) begin
      prepare_block(block % 101 == 100 ? 5114 : 40 + block % 263, stimulus'(block % KINDS));
      run_block();
    end
    $display("%0d blocks, %0d steps and %0d words match the model", blocks, steps, words);
    $finish;
  end
endmodule
