// Reads each input as a table of grid values, and as an operator's table.

#include <phistep/arrays/reading/symbol_table.hpp>
#include <phistep/tests/problems/fuzz/data_file.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const phistep::test::FuzzedFile file({data, data + size}, ".csv");
  phistep::test::read_on_grids(file.path());
  try {
    const auto table = phistep::detail::file::read_symbol_table(file.path(), "W");
    const bool rises = std::ranges::adjacent_find(table.k, std::greater_equal()) == table.k.end();
    if (!rises || table.k.size() < 2 || table.values.size() != table.k.size()) std::abort();
  } catch (const phistep::InputError&) {
    return 0;
  }
  return 0;
}
