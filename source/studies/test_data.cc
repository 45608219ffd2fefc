#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/studies/test_data.h>

#include "../input/table_columns.h"
#include "../input/unit_names.h"
#include "declared_unit.h"

namespace Embrittle {

void TestData::declare_parameters(Parameters &parameters) {
  parameters.declare_files("Study/Data", "A CSV file with a row for each test, to fit or to draw.");
  parameters.declare_text("Study/Data columns", "",
                          "What the columns stand for, as in 'concentration: C0; strength: "
                          "net_strength': constants, parameters, and the Result. A column that has "
                          "such a name needs no entry. Units in the header are converted.");
}

TestData::TestData(const Parameters &parameters, MPI_Comm communicator) {
  const auto files = parameters.files("Study/Data");
  if (files.empty())
    return;
  if (files.size() > 1)
    parameters.fail("Study/Data", "give the name of one file.");
  std::optional<Table> table;
  share_errors(communicator, [&] { table = Table::read(files[0]); });

  const std::string result = parameters.text("Study/Result");
  std::vector<std::string> targets = parameters.constant_names();
  targets.push_back(result);
  for (const auto &declaration : parameters.declarations())
    targets.push_back(declaration.path);
  std::map<std::string, std::string> by_comparable_name;
  for (const std::string &target : targets)
    by_comparable_name.emplace(comparable(target), target);
  const auto target_named = [&](const std::string &name) {
    const auto found = by_comparable_name.find(comparable(name));
    return parameters.is_constant(name) ? name
                                        : (found == by_comparable_name.end() ? "" : found->second);
  };

  std::map<std::string, std::size_t> column_of;
  for (const std::string &entry : parameters.list("Study/Data columns")) {
    const auto [column, name] = split_assignment(entry);
    if (target_named(name).empty())
      parameters.fail("Study/Data columns", "'" + name +
                                                "' is not a constant, a parameter or the " +
                                                "Result." + did_you_mean(name, targets));
    const auto index = find_column(*table, column);
    if (!index)
      parameters.fail("Study/Data columns", table->source + ": there is no column '" + column +
                                                "'." + suggest(column, table->names));
    column_of[target_named(name)] = *index;
    check_for_unit_in_name(*table, *index);
  }
  for (std::size_t index = 0; index < table->names.size(); ++index) {
    const Heading heading(*table, index);
    const std::string target = target_named(heading.name);
    if (heading.name.empty() || target.empty() || column_of.count(target) > 0 ||
        find_column(*table, heading.name) != index)
      continue;
    if (heading.name == table->names[index] || heading.unit.empty() || is_unit(heading.unit))
      column_of[target] = index;
    else
      table->warnings.push_back("the column '" + table->names[index] + "' is not used, since '" +
                                heading.unit + "' is no known unit. To use it, correct that.");
  }
  if (column_of.count(result) == 0 || column_of.size() < 2)
    parameters.fail("Study/Data columns",
                    "say which column is the Result, and which a constant or a parameter, as in '" +
                        table->names.back() + ": " + result + "; " + table->names[0] + ": " +
                        targets[0] + "'. The columns are: " + join(table->names) + ".");

  tests.resize(table->n_rows());
  const auto add_column = [&](const std::string &name, const std::size_t index) {
    const auto values = converted_column(*table, index, declared_unit(parameters, name));
    for (std::size_t i = 0; i < tests.size(); ++i)
      tests[i].set(name, values[i]);
  };
  const std::size_t measured = column_of.extract(result).mapped();
  for (const auto &[target, index] : column_of)
    add_column(target, index);
  add_column("measured", measured);
  report_table(*table, parameters, "Study/Data");
}

} // namespace Embrittle
