#include <phistep/cli/command.hpp>
#include <phistep/integrators/error.hpp>
#include <phistep/support/text.hpp>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace phistep::cli {
namespace {

constexpr const char* general_footer = R"(Examples:
  phistep solve zds --plot zds.png
  phistep converge kdv-soliton --method erk4,esdc6 --target 1e-8
  phistep method mine.toml
  phistep reproduce --output results

'phistep COMMAND --help' describes a command. Real numbers may be written like 1e4 or pi/128.
Exit status: 0 done, 1 I/O or other failure, 2 bad input, 3 the solution blew up,
4 the accuracy was not reached.)";

bool is_named(const std::string& word) {
  return word.starts_with('-');
}

/// Help at a fixed width, with each option's value as its Option spells it.
class HelpFormatter final : public CLI::Formatter {
 public:
  HelpFormatter() {
    column_width(28);
    label("SUBCOMMAND", "COMMAND");
    label("Positionals", "Arguments");
  }
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->nonpositional() && option->get_type_size() != 0 ? " " + option->get_type_name()
                                                                   : "";
  }
  std::string make_option_usage(const CLI::Option* option) const override {
    return option->get_type_name();
  }
  /// Newer versions of CLI11 reflow a footer, which breaks up the examples; so it is added here.
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    std::string help = CLI::Formatter::make_help(app, std::move(name), mode);
    help.erase(help.find_last_not_of(" \n") + 1);
    const std::string footer = app->get_footer();
    return help + (footer.empty() ? "\n" : "\n\n" + footer + '\n');
  }
  std::string make_footer(const CLI::App* /*app*/) const override { return ""; }
};

void declare(CLI::App& parent, const Command& command) {
  std::string footer = "Examples:";
  for (const std::string& example : command.examples) {
    footer += fmt::format("\n  phistep {} {}", command.name, example);
  }
  CLI::App& app = *parent.add_subcommand(command.name, command.summary)->group("Commands");
  app.footer(command.examples.empty() ? "" : footer);
  for (const Option& option : command.options) {
    const std::string help =
        option.help + (option.use == Use::required && is_named(option.name) ? " (required)" : "");
    if (option.use == Use::flag) {
      app.add_flag(option.name)->description(help)->disable_flag_override();
      continue;
    }
    CLI::Option& declared = *app.add_option(option.name, CLI::callback_t{}, help);
    declared.type_name(option.value)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (!is_named(option.name) && option.use == Use::repeatable) {
      declared.expected(0, -1)->allow_extra_args();
    }
  }
}

template <class Named>
std::vector<std::string> names_of(std::span<const Named> items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Named& item : items) names.push_back(item.name);
  return names;
}

const Command& find_command(std::span<const Command> commands, const std::string& name) {
  for (const Command& command : commands) {
    if (command.name == name) return command;
  }
  throw InputError(detail::unknown_name("command", name, names_of(commands)));
}

void refuse_leftovers(const Command& command, const std::vector<std::string>& leftovers) {
  for (const std::string& word : leftovers) {
    if (word == "--") continue;
    if (!is_named(word)) {
      throw InputError(fmt::format("unexpected argument {}; see 'phistep {} --help'",
                                   detail::quote(word), command.name));
    }
    auto names = names_of<Option>(command.options);
    std::erase_if(names, [](const std::string& name) { return !is_named(name); });
    names.emplace_back("--help");
    throw InputError(detail::unknown_name("option", word.substr(0, word.find('=')), names));
  }
}

/// CLI11 takes whatever follows an option for its value, even the next option.
void refuse_missing_values(const Command& command, const CLI::App& app) {
  for (const Option& option : command.options) {
    for (const std::string& value : app.get_option(option.name)->results()) {
      if (value.empty() || (is_named(option.name) && value.starts_with("--"))) {
        throw InputError(option.name + " needs a value");
      }
    }
  }
}

CommandLine collect(const Command& command, const CLI::App& app) {
  refuse_missing_values(command, app);
  refuse_leftovers(command, app.remaining());
  CommandLine arguments;
  arguments.command = &command;
  for (const Option& option : command.options) {
    const std::vector<std::string>& values = app.get_option(option.name)->results();
    if (values.empty() && option.use == Use::required) {
      throw InputError(fmt::format("{} needs {}, as in: phistep {} {}", command.name, option.name,
                                   command.name, command.examples.at(0)));
    }
    if (values.size() > 1 && option.use != Use::repeatable) {
      throw InputError(option.name + " is given more than once");
    }
    if (!values.empty()) arguments.values[option.name] = values;
  }
  return arguments;
}

}  // namespace

CommandLine parse_arguments(std::span<const Command> commands, std::span<char* const> words) {
  CLI::App app("Exponential time integrators, stable on equations without diffusion.", "phistep");
  app.formatter(std::make_shared<HelpFormatter>());
  app.allow_extras()->require_subcommand(0, 1)->footer(general_footer);
  app.add_flag("--version")->description("Print the version and exit");
  for (const Command& command : commands) declare(app, command);

  if (words.size() < 2) throw InputError("no command given; 'phistep --help' lists them");
  const std::string first = words[1];
  if (first == "--version") return {.answer = "phistep " PHISTEP_VERSION "\n"};
  if (first == "help" && words.size() > 2) {
    return {.answer = app.get_subcommand(find_command(commands, words[2]).name)->help("phistep")};
  }
  if (first == "help" || first == "--help" || first == "-h") return {.answer = app.help()};

  const Command& command = find_command(commands, first);
  try {
    app.parse(static_cast<int>(words.size()), words.data());
  } catch (const CLI::CallForHelp&) {
    return {.answer = app.get_subcommand(command.name)->help("phistep")};
  } catch (const CLI::ArgumentMismatch&) {
    const std::string last = words.back();
    throw InputError(last.substr(0, last.find('=')) + " needs a value");
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }
  CommandLine arguments = collect(command, *app.get_subcommand(command.name));
  refuse_leftovers(command, app.remaining());
  return arguments;
}

}  // namespace phistep::cli
