pkg_check_modules(SOUND_FILES REQUIRED IMPORTED_TARGET sndfile soxr flac libmpg123 ogg)
pkg_check_modules(DEVICES REQUIRED IMPORTED_TARGET portaudio-2.0 rtmidi alsa jack
  libpipewire-0.3 dbus-1)

add_library(rondo_io
  file.cpp output_file.cpp file_watcher.cpp
  sound_format.cpp wav_header.cpp ogg_serial.cpp sound_encoder.cpp sound_writer.cpp
  sound_input.cpp sound_decoder.cpp flac_decoder.cpp mpeg_decoder.cpp ogg_links.cpp
  sndfile_decoder.cpp sound_reader.cpp
  audio_system.cpp audio_output.cpp device_stream.cpp timer_stream.cpp real_time.cpp
  alsa_devices.cpp port_audio.cpp port_audio_stream.cpp jack_client.cpp jack_stream.cpp
  pipewire_client.cpp pipewire_stream.cpp
  midi_alsa.cpp midi_jack.cpp midi_ports.cpp midi_inputs.cpp)
target_include_directories(rondo_io PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_io
  PRIVATE rondo_reading PkgConfig::SOUND_FILES PkgConfig::DEVICES fmt::fmt Threads::Threads)

# PortAudio must see this symbol, and those of archives are hidden from shared libraries.
add_library(rondo_port_audio_without_jack OBJECT port_audio_without_jack.cpp)
target_link_libraries(rondo_io INTERFACE $<TARGET_OBJECTS:rondo_port_audio_without_jack>)
target_link_options(rondo_io INTERFACE LINKER:--export-dynamic-symbol=PaJack_Initialize)
add_dependencies(rondo_io rondo_port_audio_without_jack)
