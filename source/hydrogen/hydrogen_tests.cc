#include <embrittle/discretization/places.h>
#include <embrittle/output/postprocessor.h>

namespace Embrittle {
namespace {

/// What a laboratory reads from a test of permeation, desorption, charging or baking.
template <int dim>
class HydrogenTests : public Postprocessor<dim> {
public:
  explicit HydrogenTests(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), diffusion(problems.diffusion()) {}

  void evaluate(Record & /*row*/, const Record & /*last_row*/) override {}

  void summarise(Record &summary) const override {
    if (!diffusion.is_active())
      return;
    const auto add = [&](const std::vector<std::string> &keys, const std::string &unit) {
      for (const std::string &key : keys)
        summary.set(key, {}, unit);
    };
    add({"initial_mean_hydrogen", "final_mean_hydrogen"}, "wt ppm");
    add({"time_to_lose_half", "time_to_lose_90_percent"}, "s");
    if (diffusion.meters.size() > 1) {
      add({"steady_flux", "largest_flux"}, "wt ppm mm/s");
      add({"time_lag", "time_to_63_percent"}, "s");
      add({"effective_diffusivity"}, "mm^2/s");
    }
    if (!diffusion.temperature_schedule.is_constant() ||
        this->problems.fields()["temperature"].layout != Layout::uniform)
      add({"desorption_peak_1", "desorption_peak_2", "desorption_peak_3"}, "K");
  }

  void finish(const OutputDirectory & /*directory*/, Record &summary) const override {
    const History &rows = this->history();
    if (!diffusion.is_active() || rows.size() < 2)
      return;
    read_content(rows, summary);
    read_permeation(rows, summary);
    if (rows.has("temperature") && summary.has_key("desorption_peak_1"))
      read_desorption(rows, summary);
  }

private:
  const Diffusion<dim> &diffusion;

  static std::vector<double> negated(std::vector<double> values) {
    std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
    return values;
  }

  void read_content(const History &rows, Record &summary) const {
    const std::vector<double> &content = rows["hydrogen_content"];
    const double volume = this->discretization.volume();
    summary.set("initial_mean_hydrogen", content.front() / volume);
    summary.set("final_mean_hydrogen", content.back() / volume);
    if (content.front() <= 0)
      return;
    // In the end the content decays exponentially, and the steps are long.
    std::vector<double> decay;
    for (const double amount : content)
      decay.push_back(-std::log(std::max(amount / content.front(), 1e-12)));
    summary.set("time_to_lose_half", or_nothing(rows.time_to_reach(decay, std::log(2.))));
    summary.set("time_to_lose_90_percent", or_nothing(rows.time_to_reach(decay, std::log(10.))));
  }

  /// The exit is the one of the Flux boundaries that lets out the most, while hydrogen enters
  /// elsewhere.
  void read_permeation(const History &rows, Record &summary) const {
    const std::vector<double> &times = rows["time"], &net = rows["inflow_hydrogen"];
    const Place<dim> *exit = nullptr;
    double most = 0;
    for (const auto &meter : diffusion.meters)
      if (meter.place && meter.place->kind == Place<dim>::Kind::boundary &&
          rows.has("absorbed_" + meter.place->name) && -meter.total > most &&
          rows["absorbed_hydrogen"].back() - meter.total > -0.01 * meter.total) {
        exit = &*meter.place;
        most = -meter.total;
      }
    if (exit == nullptr)
      return;
    const std::vector<double> outflow = negated(rows["inflow_" + exit->name]);
    const std::vector<double> left = negated(rows["absorbed_" + exit->name]);
    const SurfaceIntegrator<dim> surface(this->discretization);
    const double area = surface.area(faces_in(this->discretization, *exit));
    const double largest = *std::max_element(outflow.begin(), outflow.end());
    summary.set("largest_flux", largest / area);

    // The first plateau, on which as much enters as leaves. Its later rows are the steadier, but
    // the errors of the steps add up.
    std::size_t steady = 0;
    for (std::size_t i = 2; i < rows.size(); ++i) {
      const double excess = std::abs(net[i]) / outflow[i];
      if (outflow[i] > 1e-3 * largest && excess < 0.005 &&
          std::abs(outflow[i] - outflow[i - 1]) < 0.02 * outflow[i])
        steady = i;
      if (steady > 0 && (steady < i || excess < 1e-4))
        break;
    }
    if (steady == 0)
      return;
    summary.set("steady_flux", outflow[steady] / area);

    const std::vector<double> &content = rows["hydrogen_content"];
    std::size_t start = 0; // of the charging
    while (start < steady && content[start + 1] <= 0)
      ++start;
    if (content[start] > 1e-3 * content[steady])
      return;
    const double lag = times[steady] - times[start] - left[steady] / outflow[steady];
    const double wall = 2 * this->discretization.volume() / surface.area(diffusion.exposure());
    summary.set("time_lag", lag);
    summary.set("effective_diffusivity", wall * wall / (6 * lag));
    if (const auto time = rows.time_to_reach(outflow, 0.63 * outflow[steady], start))
      summary.set("time_to_63_percent", *time - times[start]);
  }

  /// Maxima of the outflow under a rising temperature, which stand 2% of the highest above the
  /// valleys on both sides.
  static void read_desorption(const History &rows, Record &summary) {
    const std::vector<double> outflow = negated(rows["inflow_hydrogen"]),
                              &heat = rows["temperature"];
    // The first rows have the rush from the surface, which is no peak, and may dwarf them.
    const double warm = heat[0] + 0.01 * (*std::max_element(heat.begin(), heat.end()) - heat[0]);
    std::size_t first = 1;
    while (first + 1 < heat.size() && heat[first] < warm)
      ++first;
    while (first + 1 < outflow.size() && outflow[first + 1] <= outflow[first])
      ++first;
    const double margin = 0.02 * *std::max_element(outflow.begin() + first, outflow.end());
    unsigned int n_peaks = 0;
    double valley = outflow[first];
    for (std::size_t i = first, top = first; i < outflow.size() && margin > 0; ++i) {
      if (outflow[top] <= valley + margin && outflow[i] < valley) {
        valley = outflow[i];
        top = i;
      }
      top = outflow[i] > outflow[top] ? i : top;
      if (outflow[top] <= valley + margin || outflow[i] >= outflow[top] - margin)
        continue;
      if (outflow[top] > margin && heat[top - 1] < heat[top] && heat[top] < heat[top + 1])
        summary.set("desorption_peak_" + std::to_string(++n_peaks), summit(heat, outflow, top),
                    "K");
      valley = outflow[i];
      top = i;
    }
  }

  /// Where the parabola through the row `top` and its neighbours is highest.
  static double summit(const std::vector<double> &x, const std::vector<double> &y,
                       const std::size_t top) {
    const double rise = (y[top] - y[top - 1]) / (x[top] - x[top - 1]);
    const double fall = (y[top] - y[top + 1]) / (x[top + 1] - x[top]);
    return (x[top - 1] + x[top] + (x[top + 1] - x[top - 1]) * rise / (rise + fall)) / 2;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, HydrogenTests, "hydrogen tests",
                            "the time lag of permeation, the peaks of desorption, and the time to "
                            "bake out; always on.")
} // namespace
} // namespace Embrittle
