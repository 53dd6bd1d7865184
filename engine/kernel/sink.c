#include "engine/kernel/sink.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pv_put_word(pv_sink *sink, int64_t word) {
  PV_PUSH(sink->memory, sink->words, word);
}

void pv_put_text(pv_sink *sink, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  pv_text_format_list(&sink->text, format, arguments);
  va_end(arguments);
}

void pv_put_quoted(pv_sink *sink, const char *text) {
  pv_text_quoted(&sink->text, text);
}

/* Nothing can interrupt the describing of a space, and many variables may share one large structure. So the working
 * space is limited in total, which limits the time. */
void *pv_sink_scratch(pv_sink *sink, size_t count, size_t size) {
  void *block = pv_allocate(sink->memory, count, size);
  PV_PUSH(sink->memory, sink->scratch, block);
  sink->scratch_taken += count * size;
  if (sink->scratch_taken > INT32_MAX)
    pv_memory_exhausted();
  return block;
}

int64_t pv_number_of(pv_sink *sink, int64_t key) {
  int32_t known = pv_table_get(&sink->numbers, (pv_tuple){.third = key});
  if (!known)
    pv_table_put(&sink->numbers, sink->memory, (pv_tuple){.third = key}, known = ++sink->number_count);
  return known - 1;
}

const pv_datum *pv_datum_at(const pv_datum *object, const char *key) {
  for (int32_t i = 0; object->kind == PV_DATUM_OBJECT && i < object->count; i++)
    if (strcmp(object->items[i].key, key) == 0)
      return &object->items[i];
  return NULL;
}

bool pv_refuse_datum(pv_sink *sink, const pv_datum *datum, const char *format, ...) {
  sink->culprit = datum;
  sink->text.length = 0;
  va_list arguments;
  va_start(arguments, format);
  pv_text_format_list(&sink->text, format, arguments);
  va_end(arguments);
  return false;
}

pv_attribute pv_sink_words(pv_sink *sink) {
  PV_RESERVE(sink->memory, sink->words, 1);
  return (pv_attribute){sink->words.at, sink->words.count};
}

const char *pv_sink_text(pv_sink *sink) {
  pv_text_add(&sink->text, "");
  return sink->text.at;
}

void pv_empty_sink(pv_sink *sink) {
  sink->words.count = 0;
  sink->text.length = 0;
  sink->culprit = NULL;
  while (sink->scratch.count > 0)
    pv_release(sink->memory, sink->scratch.at[--sink->scratch.count]);
}

void pv_close_sink(pv_sink *sink) {
  pv_empty_sink(sink);
  pv_release(sink->memory, sink->words.at);
  pv_release(sink->memory, sink->text.at);
  pv_release(sink->memory, sink->numbers.entries.at);
  pv_release(sink->memory, (void *)sink->scratch.at);
}
