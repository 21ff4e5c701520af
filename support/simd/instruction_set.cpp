#include <phistep/support/error.hpp>
#include <phistep/support/simd/targets.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>
#include <vector>

namespace phistep::detail {
namespace {

constexpr std::array<std::string_view, 4> set_names{"scalar", HWY_ARCH_X86 ? "ssse3" : "neon",
                                                    "avx2", "avx512"};

/// Highway's own detection is in libhwy, whose loading adds 4 ms to every start.
InstructionSet widest_supported() {
#if HWY_TARGETS & HWY_AVX3
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi2");
  if (avx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    return InstructionSet::avx512;
  }
  if (avx2) return InstructionSet::avx2;
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) return InstructionSet::narrow;
#endif
  return (HWY_BASELINE_NEON & HWY_TARGETS) != 0 && HWY_ARCH_ARM_A64 ? InstructionSet::narrow
                                                                    : InstructionSet::scalar;
}

InstructionSet choose_set() {
  const char* const limit = std::getenv("PHISTEP_SIMD");
  if (limit == nullptr || *limit == '\0') return widest_supported();
  const auto* const named = std::ranges::find(set_names, limit);
  if (named == set_names.end()) {
    const std::vector<std::string> known(set_names.begin(), set_names.end());
    throw InputError("PHISTEP_SIMD: " + unknown_name("instruction set", limit, known));
  }
  return std::min(widest_supported(), static_cast<InstructionSet>(named - set_names.begin()));
}

}  // namespace

InstructionSet instruction_set() {
  static const InstructionSet chosen = choose_set();
  return chosen;
}

std::string_view name_of(InstructionSet set) {
  return set_names.at(static_cast<std::size_t>(set));
}

}  // namespace phistep::detail
