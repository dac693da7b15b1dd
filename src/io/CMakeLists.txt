pkg_check_modules(SOUND_FILES REQUIRED IMPORTED_TARGET sndfile soxr flac libmpg123 ogg)
pkg_check_modules(DEVICES REQUIRED IMPORTED_TARGET portaudio-2.0 rtmidi alsa jack
  libpipewire-0.3 dbus-1)

add_library(rondo_files
  files/file.cpp files/output_file.cpp files/file_watcher.cpp files/sound_format.cpp
  files/wav_header.cpp files/ogg_serial.cpp files/sound_encoder.cpp files/sound_writer.cpp
  files/sound_input.cpp files/sound_decoder.cpp files/flac_decoder.cpp files/mpeg_decoder.cpp
  files/ogg_links.cpp files/sndfile_decoder.cpp files/sound_reader.cpp)
target_include_directories(rondo_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_files
  PRIVATE rondo_reading PkgConfig::SOUND_FILES fmt::fmt Threads::Threads)

add_library(rondo_io
  devices/audio_stream.cpp devices/audio_system.cpp devices/audio_output.cpp devices/device_stream.cpp
  devices/timer_stream.cpp devices/real_time.cpp devices/alsa_devices.cpp devices/port_audio.cpp
  devices/port_audio_stream.cpp devices/jack_client.cpp devices/jack_stream.cpp
  devices/pipewire_client.cpp devices/pipewire_stream.cpp devices/midi_alsa.cpp
  devices/midi_jack.cpp devices/midi_ports.cpp devices/midi_inputs.cpp)
target_link_libraries(rondo_io
  PUBLIC rondo_files PRIVATE rondo_midi rondo_reading PkgConfig::DEVICES fmt::fmt Threads::Threads)

# PortAudio must see this symbol, and those of archives are hidden from shared libraries.
add_library(rondo_port_audio_without_jack
  OBJECT
  devices/port_audio_without_jack.cpp)
target_link_libraries(rondo_io INTERFACE $<TARGET_OBJECTS:rondo_port_audio_without_jack>)
target_link_options(rondo_io INTERFACE LINKER:--export-dynamic-symbol=PaJack_Initialize)
add_dependencies(rondo_io rondo_port_audio_without_jack)
