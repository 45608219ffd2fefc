#include <embrittle/output/postprocessor.h>

#include "crack_growth.h"

namespace Embrittle {
namespace {

/// The columns and the tables of cracks that grow by a law.
template <int dim>
class GrowthReadings : public Postprocessor<dim> {
public:
  explicit GrowthReadings(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), growth(find_coupled<CrackGrowth<dim>>(problems)) {}

  void attach(State<dim> &state, Fields<dim> & /*fields*/) override {
    if (growth != nullptr)
      state.add_list("history of the fronts", drawn);
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    if (growth == nullptr)
      return;
    const auto &stand = growth->accepted;
    growth->life->add_columns(stand.state, growth->previous.time, stand.time, row);
    if (stand.tips.empty()) // only the columns are asked for
      return;
    if (stand.shown != growth->previous.shown || drawn.empty())
      draw(row);
  }

  std::vector<std::string> files() const override {
    std::vector<std::string> names = Life::files();
    names.emplace_back(fronts_file);
    return growth != nullptr ? names : std::vector<std::string>();
  }

  void finish(const OutputDirectory &directory, Record &summary) const override {
    if (growth == nullptr || drawn.empty())
      return;
    growth->life->write_tables(directory, this->history(), summary);
    std::vector<Record> table;
    for (std::size_t k = 0; k < drawn.size(); k += 3 + dim) {
      Record &line = table.emplace_back(Record{{{"step", drawn[k]}}});
      line.set("cycles", drawn[k + 1], "cycles");
      line.set("front", drawn[k + 2]);
      for (unsigned int d = 0; d < dim; ++d)
        line.set(std::string(1, "xyz"[d]), drawn[k + 3 + d], "mm");
    }
    directory.write_table(fronts_file, table);
  }

private:
  static constexpr const char *fronts_file = "fronts.csv";
  const CrackGrowth<dim> *growth;
  std::vector<double> drawn; ///< the rows of that file, one after the other

  /// In 2D a path keeps its points, so only the last ones are new.
  void draw(const Record &row) {
    const auto lines = growth->accepted.shown->drawing();
    const auto earlier =
        drawn.empty() ? decltype(lines)(lines.size()) : growth->previous.shown->drawing();
    for (std::size_t number = 0; number < lines.size(); ++number)
      for (std::size_t i = dim == 2 ? earlier[number].size() : 0; i < lines[number].size(); ++i) {
        drawn.insert(drawn.end(), {row.number("step"), row.number("cycles"), number + 1.});
        for (unsigned int d = 0; d < dim; ++d)
          drawn.push_back(lines[number][i][d]);
      }
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Postprocessor, GrowthReadings, "growth readings",
    "the size, the K and the assessment of cracks that grow by a law; always on.")
} // namespace
} // namespace Embrittle
