#include "gmsh_session.h"

#ifdef EMBRITTLE_WITH_GMSH

#include "input/encoding.h"
#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "gmsh_script.h"
#include "input/input_files.h"

#include <boost/algorithm/string.hpp>

#include <gmsh.h>

#include <fstream>

namespace Embrittle {
namespace fs = std::filesystem;

namespace {
/// The first error of an action; empty if there is none. Gmsh reports errors in its log, and by
/// exceptions whose type depends on its version.
std::string first_error_of(const std::function<void()> &action) {
  std::string error;
  // Gmsh 4.13 can wait for ever to log a mere remark.
  gmsh::option::setNumber("General.Verbosity", 1);
  gmsh::logger::start();
  try {
    action();
  } catch (...) {
    error = "an error";
  }
  std::vector<std::string> log;
  gmsh::logger::get(log);
  gmsh::logger::stop();
  for (auto line = log.rbegin(); line != log.rend(); ++line)
    if (boost::starts_with(*line, "Error"))
      error = trim(decode_text(line->substr(line->find(':') + 1)));
  return error;
}

void refuse_if(const std::string &error, const fs::path &file) {
  if (!error.empty())
    throw InputError((boost::starts_with(error, file.string()) ? "" : file.string() + ": ") +
                     "Gmsh reports: " + error + ". Correct the file in Gmsh.");
}

std::vector<std::string> told_by_script(const std::string &prefix) {
  std::vector<std::string> names, values, all;
  gmsh::onelab::getNames(names);
  for (const std::string &name : names)
    if (boost::starts_with(name, prefix)) {
      gmsh::onelab::getString(name, values);
      all.insert(all.end(), values.begin(), values.end());
    }
  return all;
}
} // namespace

GmshSession::GmshSession() {
  // Never finalised: some builds of Gmsh would end MPI with it.
  [[maybe_unused]] static const bool is_initialised = (gmsh::initialize(0, nullptr, false), true);
  std::error_code no_folder;
  const fs::path base = fs::temp_directory_path(no_folder);
  std::string name = fs::absolute((no_folder ? "/tmp" : base) / "embrittle-XXXXXX");
  if (mkdtemp(name.data()) == nullptr)
    throw RunError("Cannot make the folder '" + name + "'. Set TMPDIR to one that may be written.");
  scratch = name;
}

GmshSession::~GmshSession() {
  gmsh::clear();
  std::error_code ignored;
  fs::remove_all(scratch, ignored);
}

void GmshSession::reset() {
  const auto set_options = [] {
    gmsh::option::setNumber("General.Terminal", 0);
    // An exception would leave Gmsh locked, and it would then open no further file.
    first_error_of([] { gmsh::option::setNumber("General.AbortOnError", 1); });
  };
  set_options();
  std::vector<double> n_open;
  first_error_of([&] { gmsh::onelab::getNumber(GmshScript::open_tests, n_open); });
  {
    std::ofstream script(scratch / "reset.geo");
    for (int n = n_open.empty() ? 0 : static_cast<int>(n_open[0]); n > 0; --n)
      script << "EndIf\n";
    script << "Delete Options;\nGeneral.Terminal = 0;\nGeneral.Verbosity = 1;\n";
  }
  first_error_of([&] { gmsh::open(scratch / "reset.geo"); });
  set_options();
  // The options of plugins are not among those. This one changes meshes.
  for (const auto &option : std::map<std::string, double>{{"Dimension", 1},
                                                          {"PhysicalGroup", 1},
                                                          {"OpenBoundaryPhysicalGroup", 0},
                                                          {"AuxiliaryPhysicalGroup", 0},
                                                          {"NormalX", 0},
                                                          {"NormalY", 0},
                                                          {"NormalZ", 1}})
    first_error_of([&] { gmsh::plugin::setNumber("Crack", option.first, option.second); });
  gmsh::onelab::clear();
  std::srand(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): as at the start of a program
  gmsh::clear();
}

void GmshSession::open_mesh(const fs::path &file) {
  reset();
  const fs::path link = link_without_options(file, scratch / "mesh");
  const std::string error = first_error_of([&] { gmsh::open(link); });
  refuse_if(boost::replace_all_copy(error, link.string(), file.string()), file);
}

void GmshSession::run_script(const fs::path &file) {
  GmshScript script(file, scratch);
  std::string error;
  do {
    reset();
    error = first_error_of([&] { gmsh::open(script.written); });
  } while (script.learn(told_by_script(GmshScript::wants)));
  for (const std::string &name : told_by_script(GmshScript::reads))
    note_input_file(name);
  refuse_if(script.in_own_terms(error), file);
}

void GmshSession::generate(const fs::path &file, const unsigned int dimension) {
  refuse_if(first_error_of([&] { gmsh::model::mesh::generate(static_cast<int>(dimension)); }),
            file);
}

} // namespace Embrittle

#endif
