#pragma once

// Configures Highway, which compiles each file named *kernels.cpp once for every instruction set.
// It must precede Highway's headers.

#include <phistep/support/simd/instruction_set.hpp>

#include <hwy/detect_compiler_arch.h>

// The NEON of every ARMv8 processor. Where Highway has both names, HWY_NEON also needs AES.
#define PHISTEP_NEON (HWY_NEON_WITHOUT_AES != 0 ? HWY_NEON_WITHOUT_AES : HWY_NEON)

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS \
  ~(HWY_SCALAR | HWY_SSSE3 | HWY_AVX2 | HWY_AVX3 | (HWY_ARCH_ARM_A64 ? PHISTEP_NEON : 0))
#define HWY_BROKEN_EMU128 1
#define HWY_DISABLE_PCLMUL_AES
// Its assertions would need libhwy, and only its headers are used.
#define HWY_IS_DEBUG_BUILD 0

#include <hwy/detect_targets.h>

#include <array>

#ifndef HWY_NEON_WITHOUT_AES
#define HWY_NEON_WITHOUT_AES 0
#endif

#if HWY_ARCH_X86
#define PHISTEP_CHOOSE_NARROW(name) HWY_CHOOSE_SSSE3(name)
#elif HWY_NEON_WITHOUT_AES
#define PHISTEP_CHOOSE_NARROW(name) HWY_CHOOSE_NEON_WITHOUT_AES(name)
#else
#define PHISTEP_CHOOSE_NARROW(name) HWY_CHOOSE_NEON(name)
#endif

/// The address of what is called `name` in the namespace of the InstructionSet `set`.
#define PHISTEP_FOR_SET(set, name)                                                   \
  (std::array<decltype(HWY_CHOOSE_FALLBACK(name)), 4>{                               \
      HWY_CHOOSE_FALLBACK(name), PHISTEP_CHOOSE_NARROW(name), HWY_CHOOSE_AVX2(name), \
      HWY_CHOOSE_AVX3(name)}[static_cast<std::size_t>(set)])

/// Lambdas do not inherit the instruction set of the code around them.
#define PHISTEP_LAMBDA HWY_ATTR __attribute__((always_inline))
#define PHISTEP_UNROLL _Pragma("GCC unroll 16")
