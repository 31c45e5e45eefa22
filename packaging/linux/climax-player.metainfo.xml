<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>local.climax_player.climax_player</id>
  <name>Climax Player</name>
  <summary>A music player that knows where each song's chorus is</summary>
  <summary xml:lang="ko">곡의 후렴이 어디인지 아는 음악 플레이어</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Climax Player finds the sections of each song that it plays, and takes you to the next chorus or to the
      climax with one key.
    </p>
    <p>
      It also names the song in your library that a clip comes from, cuts the songs out of a recorded
      broadcast, and writes down the notes of a sung tune.
    </p>
  </description>
  <launchable type="desktop-id">climax-player.desktop</launchable>
  <provides>
    <binary>climax</binary>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
