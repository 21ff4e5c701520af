#pragma once

// Method files, as docs/method-files.md describes them. The readers throw InputError.

#include <phistep/integrators/method.hpp>

#include <filesystem>
#include <istream>
#include <string>
#include <string_view>

namespace phistep::detail {

struct Value;

/// Whether a method's name is the path of a file.
bool is_method_file(std::string_view name);

/// The method is called by the file's name.
Method read_method_file(const std::filesystem::path& path);
Method read_method(std::istream& input, const std::filesystem::path& path);
/// From the keys of a file, given as values with labels.
Method read_method(const Value& table, const std::string& name);

/// A file that reads back to the same method.
std::string method_file_text(const Method& method);

}  // namespace phistep::detail
