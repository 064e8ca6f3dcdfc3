/** All of the kernel library. The double-precision references are in <softbit/ref.h>. */
#ifndef SOFTBIT_SOFTBIT_H
#define SOFTBIT_SOFTBIT_H

#include <softbit/array.h>
#include <softbit/chain.h>
#include <softbit/coloured_noise.h>
#include <softbit/convolutional.h>
#include <softbit/core.h>
#include <softbit/crc.h>
#include <softbit/doa.h>
#include <softbit/equalise.h>
#include <softbit/fft.h>
#include <softbit/interleaver.h>
#include <softbit/iteration.h>
#include <softbit/joint_source.h>
#include <softbit/ldpc.h>
#include <softbit/llr.h>
#include <softbit/lte.h>
#include <softbit/lte_turbo.h>
#include <softbit/mmse.h>
#include <softbit/nr.h>
#include <softbit/nr_control.h>
#include <softbit/ofdm.h>
#include <softbit/polar.h>
#include <softbit/qam.h>
#include <softbit/rotated.h>
#include <softbit/signal.h>
#include <softbit/space_time.h>
#include <softbit/trellis.h>
#include <softbit/turbo.h>
#include <softbit/viterbi.h>
#include <softbit/whitener.h>

#endif
