// The MMSE kernels' work, done by Eigen's complex-float Cholesky: fixed sizes, one problem at a
// time, on as many problems as the registry's cases have.

// GCC 12 finds fault with its own AVX-512 header, as Eigen uses it.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <benchmark/benchmark.h>

#include <Eigen/Dense>
#include <vector>

namespace {

template <int N> struct Problems {
    using Matrix = Eigen::Matrix<std::complex<float>, N, N>;
    using Vector = Eigen::Matrix<std::complex<float>, N, 1>;
    using Reals = Eigen::Matrix<float, N, 1>;
    static constexpr int count = N > 4 ? 64 : 256;
    static constexpr float noise_variance = 0.01F;

    std::vector<Matrix> channels, matrices, filters, cancellers;
    std::vector<Vector> received, estimates;
    std::vector<Reals> variances;

    Problems() : filters(count), cancellers(count), estimates(count), variances(count) {
        for (int k = 0; k < count; k++) {
            channels.push_back(Matrix::Random());
            received.push_back(Vector::Random());
            matrices.push_back(regularised(k));
        }
    }

    Matrix regularised(int k) const {
        Matrix gram;
        gram.noalias() = channels[k].adjoint() * channels[k];
        gram.diagonal().array() += noise_variance;
        return gram;
    }

    // What softbit_mmse_detect_*() gives: unbiased estimates and their variances.
    void detect(int k) {
        const Eigen::LLT<Matrix> factors(regularised(k));
        Matrix inverse = Matrix::Identity();
        for (int i = 0; i < N; i++) // Eigen unrolls a solve for one column, not for a matrix.
            factors.matrixL().solveInPlace(inverse.col(i));
        const Reals biased = noise_variance * inverse.colwise().squaredNorm().transpose();
        const Reals gains = (1 - biased.array()).inverse();
        estimates[k] = factors.solve(channels[k].adjoint() * received[k]).cwiseProduct(gains);
        variances[k] = biased.cwiseProduct(gains);
    }

    // Less than detection: the biased estimates alone.
    void estimate(int k) {
        estimates[k] = regularised(k).llt().solve(channels[k].adjoint() * received[k]);
    }

    // The filter x = W y + M m of softbit_mmse_prepare_*().
    void prepare(int k) {
        const Eigen::LLT<Matrix> factors(regularised(k));
        Matrix &filter = filters[k] = channels[k].adjoint();
        if (N > 4)
            factors.solveInPlace(filter);
        else
            for (int a = 0; a < N; a++)
                filter.col(a) = factors.solve(filter.col(a));
        Matrix &canceller = cancellers[k];
        canceller.noalias() = filter * channels[k];
        const Reals gains = canceller.diagonal().real().cwiseInverse();
        filter = gains.asDiagonal() * filter;
        canceller = Matrix::Identity() - gains.asDiagonal() * canceller;
        variances[k] = gains.array() - 1;
    }

    void solve(int k) { estimates[k] = matrices[k].llt().solve(received[k]); }
};

template <int N, void (Problems<N>::*work)(int)> void run(benchmark::State &state) {
    Problems<N> problems;
    while (state.KeepRunning()) {
        for (int k = 0; k < problems.count; k++)
            (problems.*work)(k);
        benchmark::DoNotOptimize(problems);
        benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations() * problems.count);
}

#ifndef __clang_analyzer__ // It sees a leak inside Eigen.
#define COMPARE(work, n)                                                                           \
    BENCHMARK_TEMPLATE(run, n, &Problems<n>::work)->Name("mmse-" #work "/" #n "x" #n "/eigen")

COMPARE(detect, 4);
COMPARE(estimate, 4);
COMPARE(prepare, 4);
COMPARE(solve, 4);
COMPARE(detect, 16);
COMPARE(estimate, 16);
COMPARE(prepare, 16);
COMPARE(solve, 16);
#endif

} // namespace
