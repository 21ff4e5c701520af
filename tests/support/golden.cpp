#include <phistep/tests/support/golden.hpp>
#include <phistep/tests/support/scratch.hpp>

namespace phistep::test {

std::vector<Row> golden_rows(const std::string& name) {
  return parse_rows(read_text(PHISTEP_SOURCE_DIR "/reproduce/golden/" + name));
}

}  // namespace phistep::test
