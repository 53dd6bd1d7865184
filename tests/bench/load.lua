-- For wrk, from load.py: posts the first argument if there is one, and reports each status and each different solution.
local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(arguments)
  statuses, solutions = {}, {}
  if arguments[1] then
    wrk.method, wrk.body = "POST", arguments[1]
  end
end

local function count(tally, key)
  tally[key] = (tally[key] or 0) + 1
end

function response(status, _, body)
  count(statuses, tostring(status))
  count(solutions, body:match('"solution":(%b{})') or "null")
end

function done(summary, latency)
  local errors = summary.errors
  print(string.format("seconds %f", summary.duration / 1e6))
  print(string.format("broken %d", errors.connect + errors.read + errors.write + errors.timeout))
  print(string.format("milliseconds %f %f %f", latency:percentile(50) / 1e3, latency:percentile(99) / 1e3, latency.max / 1e3))
  for status, times in pairs(threads[1]:get("statuses")) do
    print(string.format("status %s %d", status, times))
  end
  for solution in pairs(threads[1]:get("solutions")) do
    print("solution " .. solution)
  end
end
