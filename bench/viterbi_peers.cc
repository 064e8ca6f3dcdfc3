// The work of viterbi/ccsds-8920, done by libfec and by VOLK. Both take bytes, in which 255 is a
// sure 1; converting to those is not timed.
#include <benchmark/benchmark.h>
#include <softbit/convolutional.h>
#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <random>

extern "C" {
#include <fec.h>
}

namespace {

constexpr size_t k = 8920, memory = 6, states = 1 << memory, steps = k + memory;
using Bits = std::array<uint8_t, k / 8>;

struct Block {
    Bits sent{};
    std::array<uint8_t, 2 * steps> symbols{};

    Block() {
        const softbit_conv_code code = {sizeof code, memory + 1, 0, {0133, 0171}};
        std::mt19937 random(1);
        std::normal_distribution<float> noise(0, 16);
        std::generate(sent.begin(), sent.end(), [&] { return uint8_t(random()); });
        std::array<uint8_t, steps / 4 + 1> codeword{};
        softbit_conv_encode(codeword.data(), sent.data(), &code, k, SOFTBIT_TERMINATED);
        for (size_t i = 0; i < symbols.size(); i++) {
            const float clean = codeword[i / 8] >> (7 - i % 8) & 1 ? 160 : 96;
            symbols[i] = uint8_t(std::clamp(clean + noise(random), 0.F, 255.F));
        }
    }
};

class Libfec {
    void *decoder = create_viterbi27(k);

  public:
    ~Libfec() { delete_viterbi27(decoder); }

    void decode(Bits &bits, Block &block) {
        init_viterbi27(decoder, 0);
        update_viterbi27_blk(decoder, block.symbols.data(), steps);
        chainback_viterbi27(decoder, bits.data(), k, 0);
    }
};

// VOLK has only the recursion, so the traceback here is as quick as we could make it.
class Volk {
    alignas(64) std::array<uint8_t, states> metrics{}, next{}, branches{};
    alignas(64) std::array<uint64_t, steps> decisions{};

  public:
    Volk() {
        for (size_t i = 0; i < states; i++) {
            const std::bitset<8> taps = 2 * (i % (states / 2)) & (i < states / 2 ? 0155 : 0117);
            branches[i] = taps.count() % 2 ? 255 : 0;
        }
    }

    void decode(Bits &bits, Block &block) {
        metrics.fill(63);
        metrics[0] = 0;
        volk_8u_x4_conv_k7_r2_8u(next.data(), metrics.data(), block.symbols.data(),
                                 reinterpret_cast<uint8_t *>(decisions.data()), k, memory,
                                 branches.data());
        uint64_t state = 0;
        for (size_t byte = bits.size(); byte-- > 0;) {
            unsigned eight = 0;
#pragma GCC unroll 8
            for (size_t age = 0; age < 8; age++) {
                const uint64_t oldest = decisions[8 * byte + 7 - age + memory] >> state & 1;
                state = state >> 1 | oldest << (memory - 1);
                eight |= unsigned(oldest) << age;
            }
            bits[byte] = uint8_t(eight);
        }
    }
};

template <typename Decoder> void run(benchmark::State &state) {
    Block block;
    Decoder decoder;
    Bits bits{};
    while (state.KeepRunning())
        decoder.decode(bits, block);
    if (bits != block.sent)
        state.SkipWithError("the block did not decode");
    state.counters["bits"] = {k, benchmark::Counter::kIsIterationInvariantRate};
}

BENCHMARK_TEMPLATE(run, Libfec)->Name("viterbi/ccsds-8920/libfec");
BENCHMARK_TEMPLATE(run, Volk)->Name("viterbi/ccsds-8920/volk");

} // namespace
