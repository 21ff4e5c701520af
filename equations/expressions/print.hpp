#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <string>

namespace phistep::detail::equations {

/// The text of a node, with every digit, from those of its operands. Checkpoints hold it, so that
/// of a formula which has once been accepted must never change.
std::string exact_text(const Node& node);

/// The same with numbers rounded, for people.
std::string readable_text(const Expression& expression);

}  // namespace phistep::detail::equations
