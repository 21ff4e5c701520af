#include <phistep/reproduce/figure.hpp>
#include <phistep/reproduce/report/report.hpp>
#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/support/embedded_file.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::detail {
std::span<const EmbeddedFile> page_style();
}

namespace phistep::reproduce {
namespace {

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool special = c == '&' || c == '<' || c == '>' || c == '"' || c == '\'';
    escaped += special ? fmt::format("&#{:d};", c) : std::string(1, c);
  }
  return escaped;
}

/// `markup` with each {} replaced by a text, which stays text.
template <class... Texts>
std::string html(std::string_view markup, const Texts&... texts) {
  return fmt::format(fmt::runtime(markup), escape(texts)...);
}

std::string badge(const std::string& verdict) {
  std::string name = verdict;
  std::replace(name.begin(), name.end(), ' ', '-');
  return html("<span class='verdict {}'>{}</span>", name, verdict);
}

std::string definition(std::string_view term, const std::string& markup) {
  return html("<dt>{}</dt><dd>", term) + markup + "</dd>\n";
}

std::string status_of(const std::vector<Section>& sections) {
  std::string out;
  for (const auto& line : failures(sections)) {
    out += "<p class='notice'>" + badge("failed") + html(" {}</p>\n", line);
  }
  if (out.empty()) out = html("<p>{}</p>\n", describe_success(sections));
  out += html("<p class='detail'>{}</p>\n", golden_sources);
  if (sections.size() < all_figures().size()) {
    out += fmt::format(
        "<p class='notice'>This report has {} of the {} sections. "
        "<code>phistep reproduce</code> makes them all.</p>\n",
        sections.size(), all_figures().size());
  }
  return out;
}

std::string verdict_table(const std::vector<Section>& sections) {
  std::string out =
      "<table>\n<thead><tr><th>Verdict</th><th>Claim</th><th>Measured</th></tr></thead>\n";
  for (const Section& section : sections) {
    out += html("<tbody>\n<tr><th colspan='3'><a href='#{}'>{}</a>: {}</th></tr>\n", section.name,
                section.heading, section.title);
    for (const Judgement& judgement : section.judgements) {
      out += "<tr><td>" + badge(judgement.verdict) +
             html("</td><td><a href='#{}'>{}</a></td><td class='detail'>{}</td></tr>\n",
                  judgement.id, judgement.claim, judgement.measured);
    }
    out += "</tbody>\n";
  }
  return out + "</table>\n";
}

std::string figure_markup(const Section& section) {
  const std::string picture =
      section.picture.empty()
          ? html("<p class='notice'>There is no picture: {}</p>", studies::gnuplot_advice)
          : html("<a href='{0}'><img src='{0}' alt='{1}: {2}'></a>", section.picture,
                 section.heading, section.title);
  return "<figure>\n" + picture +
         html("\n<figcaption>{}</figcaption>\n</figure>\n", section.caption);
}

std::string sources_markup(const Section& section, const Environment& environment) {
  std::string data;
  std::string pictures;
  for (const auto& [name, checksum] : section.files) {
    std::string& list = name.ends_with(".csv") || name.ends_with(".npz") ? data : pictures;
    list += (list.empty() ? "" : ", ") + html("<a href='{0}'>{0}</a>", name);
  }
  std::string out = "<dl class='detail'>\n" + definition("Data", data);
  if (!pictures.empty()) out += definition("Pictures", pictures);
  for (const Check& check : section.checks) {
    out += definition(check.against == against_itself ? "Consistency" : "Golden check",
                      (check.passed ? "" : badge("failed") + ' ') + escape(describe(check)));
  }
  out += definition("To regenerate", html("<code>phistep reproduce {}</code>", section.name));
  if (section.environment != environment) {
    out +=
        definition("Made earlier by", html("commit {}, {}, on {}; manifest.json has the rest",
                                           section.environment.commit, section.environment.compiler,
                                           section.environment.cpu));
  }
  return out + "</dl>\n";
}

std::string section_markup(const Section& section, const Environment& environment) {
  std::string out =
      html("<section id='{}'>\n<h2>{}: {}</h2>\n", section.name, section.heading, section.title);
  out += figure_markup(section);
  for (const Judgement& judgement : section.judgements) {
    out += html("<div class='claim' id='{}'>\n<p>", judgement.id) + badge(judgement.verdict) +
           html(
               " {}</p>\n<p class='detail'><b>Criterion.</b> {}</p>\n"
               "<p class='detail'><b>Measured.</b> {}</p>\n</div>\n",
               judgement.claim, judgement.criterion, judgement.measured);
  }
  return out + sources_markup(section, environment) + "</section>\n";
}

std::string environment_markup(const Environment& environment) {
  std::string out = "<section id='environment'>\n<h2>Environment</h2>\n<dl>\n";
  out += definition("phistep",
                    html("{}, commit <code>{}</code>", environment.version, environment.commit));
  out +=
      definition("Compiler", html("{} <code>{}</code>", environment.compiler, environment.flags));
  out += definition("Processor", escape(environment.cpu));
  for (const auto& [name, version] : environment.libraries) {
    out += definition(name, escape(version));
  }
  return out +
         "</dl>\n<p><a href='claims.json'>claims.json</a> has the verdicts for programs, and "
         "<a href='manifest.json'>manifest.json</a> the checksum of every file.</p>\n</section>\n";
}

}  // namespace

std::string render_page(const std::vector<Section>& sections, const Environment& environment) {
  std::string page = fmt::format(R"(<!DOCTYPE html>
<html lang='en'>
<head>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width, initial-scale=1'>
<title>Does the paper hold? A reproduction by phistep</title>
<style>
{}</style>
</head>
<body>
<h1>Does the paper hold?</h1>
<p>A reproduction by phistep of Buvoli and Minion, <cite>On the Stability of Exponential Integrators
for Non-Diffusive Equations</cite>. Each verdict is computed from the data below.</p>
)",
                                 detail::page_style().front().text);
  for (const auto& line : count_verdicts(sections)) page += html("<p><b>{}</b></p>\n", line);
  page += html("<p class='detail'>{}</p>\n", verdict_rule);
  page += status_of(sections) + verdict_table(sections);
  for (const Section& section : sections) page += section_markup(section, environment);
  page += environment_markup(environment) + "</body>\n</html>\n";
  // The markup above quotes attributes with apostrophes, to spare backslashes. Text has none left.
  std::replace(page.begin(), page.end(), '\'', '"');
  return page;
}

}  // namespace phistep::reproduce
