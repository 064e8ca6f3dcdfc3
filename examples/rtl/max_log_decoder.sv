// A Max-Log decoder for the constituent code of LTE and UMTS, at one trellis step a clock.
// arithmetic.json tells softbit how it computes: metrics wrap, the extrinsic's low bits are
// dropped, and every run starts from equal metrics, so the tail is not used.
//
//   steps      0         32        64    80
//   FORWARD    ---------->                     alpha runs on from span to span, and is kept
//   WARM_UP              <----                 beta starts equal, 16 steps past the span
//   BACKWARD   <----------                     each step gives an extrinsic
//   FORWARD              ---------->           and so on
//
// A positive word means 0, so a metric is a cost. A state has its newest bit on top.
module max_log_decoder (
    input logic clock,
    input logic reset,
    input logic start,
    input logic [12:0] k,  // steady until `busy` falls
    output logic busy,

    // The caller's memory answers within the clock.
    output logic [12:0] step,
    input logic signed [5:0] systematic,
    input logic signed [6:0] prior,
    input logic signed [5:0] parity,

    output logic alpha_valid,
    output logic [7:0][10:0] alpha,  // before this step
    output logic extrinsic_valid,
    output logic [7:0][10:0] beta,  // after this step
    output logic signed [10:0] posterior,
    output logic signed [6:0] extrinsic
);
  localparam logic [12:0] SPAN = 32, WARM_UP_STEPS = 16;

  typedef logic signed [10:0] metric;
  typedef logic [7:0][10:0] metrics;

  // ---- One trellis step ----

  function automatic logic [2:0] next_state(logic [2:0] state, logic u);
    return {u ^ state[1] ^ state[0], state[2:1]};
  endfunction

  function automatic metric branch_cost(logic [2:0] state, logic u, metric x, metric z);
    logic p = u ^ (^(state & 3'b110));
    return (u ? x : 0) + (p ? z : 0);
  endfunction

  // Metrics may wrap, as long as they stay within half a turn of each other.
  function automatic metric lesser(metric a, metric b);
    metric difference = a - b;
    return difference < 0 ? a : b;
  endfunction

  metrics kept_alpha[32], next_alpha, next_beta;
  metric x, z, onward[2], given[2];
  logic signed [13:0] scaled;

  assign x = metric'(systematic) + metric'(prior);
  assign z = metric'(parity);

  always_comb
    for (int state = 0; state < 8; state++) begin
      automatic logic [2:0] even = {state[1:0], 1'b0}, odd = {state[1:0], 1'b1};
      automatic logic u = state[2] ^ state[0];  // the input that leads here from the even state
      next_alpha[state] = lesser(alpha[even] + branch_cost(even, u, x, z),
                                 alpha[odd] + branch_cost(odd, !u, x, z));
    end

  always_comb begin
    given = '{0, 0};
    for (int state = 0; state < 8; state++) begin
      for (int u = 0; u < 2; u++) begin
        automatic metric path;
        onward[u] = branch_cost(state[2:0], u[0], x, z) + beta[next_state(state[2:0], u[0])];
        path = kept_alpha[step[4:0]][state] + onward[u];
        given[u] = state == 0 ? path : lesser(given[u], path);
      end
      next_beta[state] = lesser(onward[0], onward[1]);
    end
  end

  assign posterior = given[1] - given[0];
  assign scaled = (14'(posterior) - 14'(x)) * 3 >>> 2;
  assign extrinsic = scaled > 63 ? 63 : scaled < -63 ? -63 : scaled[6:0];

  // ---- The schedule ----

  enum logic [1:0] {IDLE, FORWARD, WARM_UP, BACKWARD} phase;
  logic [12:0] span_start, span_end, warm_up_start;

  assign span_end = span_start + SPAN < k ? span_start + SPAN : k;
  assign warm_up_start = span_end + WARM_UP_STEPS < k ? span_end + WARM_UP_STEPS : k;
  assign busy = phase != IDLE;
  assign alpha_valid = phase == FORWARD;
  assign extrinsic_valid = phase == BACKWARD;

  always_ff @(posedge clock)
    if (reset) phase <= IDLE;
    else
      unique case (phase)
        IDLE: begin
          {span_start, step, alpha} <= '0;
          if (start) phase <= FORWARD;
        end
        FORWARD: begin
          kept_alpha[step[4:0]] <= alpha;
          alpha <= next_alpha;
          beta <= '0;
          step <= step + 1 < span_end ? step + 1 : warm_up_start - 1;
          if (step + 1 == span_end) phase <= span_end == k ? BACKWARD : WARM_UP;
        end
        WARM_UP: begin
          beta <= next_beta;
          step <= step - 1;
          if (step == span_end) phase <= BACKWARD;
        end
        BACKWARD: begin
          beta <= next_beta;
          step <= step > span_start ? step - 1 : span_end;
          if (step == span_start) begin
            span_start <= span_end;
            phase <= span_end == k ? IDLE : FORWARD;
          end
        end
      endcase
endmodule
