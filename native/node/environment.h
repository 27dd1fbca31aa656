#pragma once

#include <napi.h>

#include <memory>
#include <unordered_map>
#include <vector>

#include "node/handle_table.h"
#include "node/mailbox.h"
#include "node/message.h"

namespace pmc::node {

class Job;
class Lane;

// A message whose memory JavaScript sees: the other half of ts/tape/port.ts. Calls nest, so each level has its own.
// JavaScript starts its calls on the even ones, and C++ on the odd ones.
struct Port {
  Message message = Message::empty();
  std::shared_ptr<Block> visible;
};

// The native state of one loaded copy of the package, on one thread.
class Environment {
 public:
  struct Host {
    bool isMainThread;
    bool allowsExternalBuffers;
  };

  // Lives until Node shuts `env` down. `dispatch(portId, buffer?)` receives what C++ starts.
  static Environment& create(Napi::Function dispatch, Host host);
  static Environment& of(const Napi::CallbackInfo& info) { return *static_cast<Environment*>(info.Data()); }

  Environment(Napi::Function dispatch, Host host);
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment();

  Napi::Env env() const { return env_; }
  const std::shared_ptr<Mailbox>& mailbox() const { return mailbox_; }
  HandleTable& handles() { return handles_; }

  Port& port(uint32_t id) { return id < ports_.size() ? *ports_[id] : addPort(id); }
  Port& port(Napi::Value id) { return port(id.As<Napi::Number>().Uint32Value()); }
  // To be called when a port holds a message for JavaScript. Returns the port's new buffer if it outgrew the old one,
  // else an empty value.
  Napi::Value present(Port& port);
  Napi::Value bufferFor(const Array& array);

  // The next free odd port, for as long as this lives.
  class Incoming {
   public:
    explicit Incoming(Environment& owner) : owner_(owner), id_(2 * owner.incoming_++ + 1), port_(owner.port(id_)) {}
    Incoming(const Incoming&) = delete;
    Incoming& operator=(const Incoming&) = delete;
    ~Incoming();
    Message& message() { return port_.message; }
    // Without the GIL: lets JavaScript read the message, and leave an answer in its place. Throws if it cannot run.
    void dispatch();

   private:
    Environment& owner_;
    uint32_t id_;
    Port& port_;
  };

  // Without the GIL: runs a callback that another thread waits for.
  void serve(const std::shared_ptr<Question>& question);
  // The callback of another thread, if any, that is now calling Python. `ticket` names one that has awaited, or is
  // zero.
  Question* questionBehindCall(uint32_t ticket) const;
  // Gives the answer that JavaScript had deferred.
  void answer(uint32_t ticket, Message& message);

  // A pending job keeps the event loop alive.
  void addJob(uint32_t id, std::shared_ptr<Job> job);
  std::shared_ptr<Job> takeJob(uint32_t id);
  bool hasJobs() const { return !jobs_.empty(); }
  // This environment's ordered threads.
  std::unordered_map<uint32_t, std::shared_ptr<Lane>> lanes;

 private:
  using Clock = std::chrono::steady_clock;
  enum class Expected { Nothing, Question, Reply };

  Port& addPort(uint32_t id);
  void readMail();
  void expect(Expected what);
  void deliver(Message& reply);

  Napi::Env env_;
  Napi::FunctionReference dispatch_;
  Host host_;
  std::shared_ptr<Mailbox> mailbox_;
  napi_threadsafe_function wake_ = nullptr;
  HandleTable handles_;
  std::vector<std::unique_ptr<Port>> ports_;
  uint32_t incoming_ = 0;
  std::unordered_map<uint32_t, std::shared_ptr<Job>> jobs_;
  std::unordered_map<uint32_t, std::shared_ptr<Question>> deferred_;  // by ticket
  Expected expected_ = Expected::Nothing;
  Clock::time_point wokenAt_;
  Clock::time_point busySince_;  // when the first of jobs_ was added
};

}  // namespace pmc::node
