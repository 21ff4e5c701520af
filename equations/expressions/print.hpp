#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <string>

namespace phistep::detail::equations {

/// The text of a node, with every digit, from those of its operands.
std::string exact_text(const Node& node);

/// The same with numbers rounded, for people.
std::string readable_text(const Expression& expression);

}  // namespace phistep::detail::equations
