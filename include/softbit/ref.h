/** All of the reference library: each kernel in scalar double precision. Link softbit_ref. */
#ifndef SOFTBIT_REF_H
#define SOFTBIT_REF_H

#include <softbit/ref/array.h>
#include <softbit/ref/chain.h>
#include <softbit/ref/coloured_noise.h>
#include <softbit/ref/convolutional.h>
#include <softbit/ref/core.h>
#include <softbit/ref/crc.h>
#include <softbit/ref/doa.h>
#include <softbit/ref/equalise.h>
#include <softbit/ref/fft.h>
#include <softbit/ref/iteration.h>
#include <softbit/ref/joint_source.h>
#include <softbit/ref/ldpc.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/lte.h>
#include <softbit/ref/lte_turbo.h>
#include <softbit/ref/mmse.h>
#include <softbit/ref/model.h>
#include <softbit/ref/nr.h>
#include <softbit/ref/nr_control.h>
#include <softbit/ref/ofdm.h>
#include <softbit/ref/polar.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/rotated.h>
#include <softbit/ref/signal.h>
#include <softbit/ref/space_time.h>
#include <softbit/ref/trellis.h>
#include <softbit/ref/turbo.h>
#include <softbit/ref/viterbi.h>
#include <softbit/ref/whitener.h>

#endif
