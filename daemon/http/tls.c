#include "daemon/http/tls.h"

#include "daemon/http/request.h"
#include "daemon/http/secret_file.h"

#include <stdio.h>
#include <string.h>

enum { COMPLAINT_BYTES = 200 };

static const char PRIORITIES[] = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

typedef struct pem_file {
  const char *flag, *path, *label;
  pv_memory *memory;
  const char *text; /* NULL after an error */
  pv_error error;
} pem_file;

static void read_pem(void *context) {
  pem_file *self = context;
  pv_slice bytes;
  if (!secret_file_read(self->path, &bytes, self->memory, &self->error) ||
      !pv_decode(&bytes, self->memory, &self->error))
    return;
  const char *text = pv_keep_text(self->memory, bytes.at, bytes.length);
  char marker[32];
  snprintf(marker, sizeof marker, " %s-----", self->label);
  if (!strstr(text, marker))
    pv_refuse(&self->error, 400, "it has no %s in PEM form", self->label);
  else if (strstr(text, "BEGIN ENCRYPTED") || strstr(text, "Proc-Type: 4,ENCRYPTED"))
    pv_refuse(&self->error, 400, "the key has a passphrase; `openssl pkey` writes a copy with none");
  else
    self->text = text;
}

static bool load_pem(pem_file *self) {
  if (!pv_memory_try(read_pem, self))
    pv_refuse(&self->error, 503, "there is no memory for it");
  if (!self->text)
    log_line("%s %s: %s", self->flag, self->path, self->error.detail);
  return self->text != NULL;
}

__attribute__((format(printf, 2, 0))) static void keep_first_complaint(void *context, const char *format,
                                                                       va_list arguments) {
  char *complaint = context;
  if (!*complaint)
    vsnprintf(complaint, COMPLAINT_BYTES, format, arguments);
  complaint[strcspn(complaint, "\n")] = 0;
}

/* A server with no socket shows whether the two files parse and belong together. */
static bool try_identity(tls_identity *self, const flags *settings) {
  char complaint[COMPLAINT_BYTES] = "";
  struct MHD_Daemon *trial = MHD_start_daemon(
      self->server_flags | MHD_USE_NO_LISTEN_SOCKET | MHD_USE_ERROR_LOG, 0, NULL, NULL, request_handle, NULL,
      MHD_OPTION_EXTERNAL_LOGGER, keep_first_complaint, complaint, MHD_OPTION_ARRAY, self->options, MHD_OPTION_END);
  if (trial)
    MHD_stop_daemon(trial);
  else
    log_line("cannot use --tls-cert %s with --tls-key %s: %s", settings->tls_cert, settings->tls_key, complaint);
  return trial != NULL;
}

bool tls_load(tls_identity *self, const flags *settings) {
  if (!settings->tls_cert && !settings->tls_key)
    return true;
  if (!settings->tls_cert || !settings->tls_key) {
    log_line("%s", settings->tls_cert ? "--tls-cert needs --tls-key" : "--tls-key needs --tls-cert");
    return false;
  }
  pem_file chain = {.flag = "--tls-cert", .path = settings->tls_cert, .label = "CERTIFICATE", .memory = &self->memory};
  pem_file key = {.flag = "--tls-key", .path = settings->tls_key, .label = "PRIVATE KEY", .memory = &self->memory};
  if (!load_pem(&chain) || !load_pem(&key))
    return false;
  self->server_flags = MHD_USE_TLS;
  self->options[0] = (struct MHD_OptionItem){MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)chain.text};
  self->options[1] = (struct MHD_OptionItem){MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)key.text};
  self->options[2] = (struct MHD_OptionItem){MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)PRIORITIES};
  return try_identity(self, settings);
}
