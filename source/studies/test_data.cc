#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/table.h>
#include <embrittle/studies/test_data.h>

namespace Embrittle {

void TestData::declare_parameters(Parameters &parameters) {
  parameters.declare_files("Study/Data", "A CSV file with a row for each test, to fit or to draw.");
  parameters.declare_text("Study/Data columns", "",
                          "What the columns stand for, as in 'concentration: C0; strength: "
                          "net_strength': constants, parameters, and the Result. A column that has "
                          "such a name needs no entry. Values are in the bare units.");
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
  const auto target_named = [&](const std::string &name) {
    const std::string best = parameters.is_constant(name) ? name : nearest(name, targets);
    return comparable(best) == comparable(name) ? best : "";
  };

  std::map<std::string, std::string> column_of;
  for (const std::string &column : table->names)
    if (!column.empty() && !target_named(column).empty())
      column_of[target_named(column)] = column;
  for (const std::string &entry : parameters.list("Study/Data columns")) {
    const auto [column, name] = split_assignment(entry);
    if (target_named(name).empty())
      parameters.fail("Study/Data columns",
                      "'" + name + "' is not a constant, a parameter or the " +
                          "Result. Did you mean '" + nearest(name, targets) + "'?");
    column_of[target_named(name)] = column;
  }
  if (column_of.count(result) == 0 || column_of.size() < 2)
    parameters.fail("Study/Data columns",
                    "say which column is the Result, and which a constant or a parameter, as in '" +
                        table->names.back() + ": " + result + "; " + table->names[0] + ": " +
                        targets[0] + "'. The columns are: " + join(table->names) + ".");

  const std::vector<double> measured = table->column(column_of.extract(result).mapped());
  tests.resize(measured.size());
  for (const auto &[target, column] : column_of) {
    const std::vector<double> values = table->column(column);
    for (std::size_t i = 0; i < tests.size(); ++i)
      tests[i].set(target, values[i]);
  }
  for (std::size_t i = 0; i < tests.size(); ++i)
    tests[i].set("measured", measured[i]);
}

} // namespace Embrittle
