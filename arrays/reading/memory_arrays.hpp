#pragma once

#include <phistep/arrays/reading/array_file.hpp>

#include <algorithm>
#include <map>

namespace phistep::detail::file {

/// Arrays that a program hands over, each in C order.
struct MemoryArrays final : ArrayFile {
  std::map<std::string, std::pair<Shape, Vector>> arrays;

  std::vector<std::string> names() const override { return names_in(arrays); }
  ArrayInfo info(const std::string& name) const override { return {arrays.at(name).first}; }
  Vector read(const std::string& name, const Box& box) const override {
    const std::span<const Complex> all = arrays.at(name).second;
    Vector values;
    for_each_run(arrays.at(name).first, false, box, [&](Stretch run) {
      std::ranges::copy(all.subspan(run.first, run.count), std::back_inserter(values));
    });
    return values;
  }
};

}  // namespace phistep::detail::file
