#include <phistep/integrators/detail/run.hpp>
#include <phistep/integrators/solve.hpp>

#include <limits>

namespace phistep {

Result solve(const System& system, std::span<const Complex> initial, const Options& options,
             const Observer& observer) {
  detail::Run run(system, initial, options, observer);
  run.advance(std::numeric_limits<std::size_t>::max());
  return run.result();
}

}  // namespace phistep
