<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. After editing, run: pyside6-lrelease ko.ts -->
<TS version="2.1" language="ko" sourcelanguage="en">
<context>
<name>Climax</name>
<message><source> (group {name})</source><translation> ({name} 그룹)</translation></message>
<message><source> s</source><translation>초</translation></message>
<message><source>&amp;Look in:</source><translation>찾는 위치(&amp;L):</translation></message>
<message><source>1 album</source><translation>앨범 1개</translation></message>
<message><source>1 artist</source><translation>아티스트 1명</translation></message>
<message><source>1 song</source><translation>1곡</translation></message>
<message><source>10 seconds</source><translation>10초</translation></message>
<message><source>15 seconds</source><translation>15초</translation></message>
<message><source>30 seconds</source><translation>30초</translation></message>
<message><source>5 seconds</source><translation>5초</translation></message>
<message><source>A Bar Starts Here</source><translation>여기서 마디 시작</translation></message>
<message><source>A major</source><translation>가장조</translation></message>
<message><source>A minor</source><translation>가단조</translation></message>
<message><source>Ab major</source><translation>내림가장조</translation></message>
<message><source>Add Folder…</source><translation>폴더 추가…</translation></message>
<message><source>Add a Folder to the Library</source><translation>보관함에 폴더 추가</translation></message>
<message><source>Add a folder first, and let it be analysed.</source><translation>먼저 폴더를 추가하고 분석이 끝나기를 기다리세요.</translation></message>
<message><source>Add a folder to the library</source><translation>보관함에 폴더 추가</translation></message>
<message><source>Add to Playlist</source><translation>재생 목록에 추가</translation></message>
<message><source>Add to Queue</source><translation>대기열에 추가</translation></message>
<message><source>Add your music to the library first, and let it be analysed.</source><translation>먼저 보관함에 음악을 추가하고 분석이 끝나기를 기다리세요.</translation></message>
<message><source>Added</source><translation>추가한 날</translation></message>
<message><source>Airplay Log</source><translation>방송 기록</translation></message>
<message><source>Airplay Log with Clock Times…</source><translation>시각이 포함된 방송 기록…</translation></message>
<message><source>Airplay Log…</source><translation>방송 기록…</translation></message>
<message><source>Album</source><translation>앨범</translation></message>
<message><source>Album Artist</source><translation>앨범 아티스트</translation></message>
<message><source>Albums</source><translation>앨범</translation></message>
<message><source>All Songs</source><translation>모든 곡</translation></message>
<message><source>All files (*)</source><translation>모든 파일 (*)</translation></message>
<message><source>An album's own tracks always follow each other as they were made to.</source><translation>한 앨범에서 이어지는 트랙은 언제나 원래대로 이어집니다.</translation></message>
<message><source>Analysing {count:,}</source><translation>{count:,}곡 분석 중</translation></message>
<message><source>Arabic (CP1256)</source><translation>아랍어 (CP1256)</translation></message>
<message><source>Artist</source><translation>아티스트</translation></message>
<message><source>Artists</source><translation>아티스트</translation></message>
<message><source>As it is</source><translation>그대로</translation></message>
<message><source>B major</source><translation>나장조</translation></message>
<message><source>B minor</source><translation>나단조</translation></message>
<message><source>Back</source><translation>이전</translation></message>
<message><source>Back 5 Seconds</source><translation>5초 뒤로</translation></message>
<message><source>Back to the Queue</source><translation>대기열로 돌아가기</translation></message>
<message><source>Bb major</source><translation>내림나장조</translation></message>
<message><source>Bb minor</source><translation>내림나단조</translation></message>
<message><source>Beside unfiltered</source><translation>필터 전과 비교</translation></message>
<message><source>Boundary</source><translation>경계</translation></message>
<message><source>Break</source><translation>브레이크</translation></message>
<message><source>Bridge</source><translation>브리지</translation></message>
<message><source>Bright means alike. Click to hear both moments.</source><translation>밝을수록 비슷합니다. 클릭하면 두 지점을 들을 수 있습니다.</translation></message>
<message><source>Build-up</source><translation>빌드업</translation></message>
<message><source>By Album</source><translation>앨범 단위</translation></message>
<message><source>By Track</source><translation>곡 단위</translation></message>
<message><source>C major</source><translation>다장조</translation></message>
<message><source>C minor</source><translation>다단조</translation></message>
<message><source>C# minor</source><translation>올림다단조</translation></message>
<message><source>Cancel</source><translation>취소</translation></message>
<message><source>Cannot play the tune: {cause}</source><translation>가락을 재생할 수 없습니다: {cause}</translation></message>
<message><source>Cannot play {error}</source><translation>재생할 수 없음: {error}</translation></message>
<message><source>Cannot save {file}: check that its folder exists and can be written to</source><translation>{file}을(를) 저장할 수 없습니다: 폴더가 있고 쓸 수 있는지 확인하세요</translation></message>
<message><source>Central European (CP1250)</source><translation>중앙유럽어 (CP1250)</translation></message>
<message><source>Change the Note's Pitch</source><translation>음 높이 바꾸기</translation></message>
<message><source>Change the Search</source><translation>검색 조건 바꾸기</translation></message>
<message><source>Change the Search…</source><translation>검색 조건 바꾸기…</translation></message>
<message><source>Choose a Clip or Video…</source><translation>클립이나 영상 선택…</translation></message>
<message><source>Chorus</source><translation>후렴</translation></message>
<message><source>Chorus At</source><translation>첫 후렴</translation></message>
<message><source>Choruses</source><translation>후렴</translation></message>
<message><source>Chroma</source><translation>크로마</translation></message>
<message><source>Clear the Queue</source><translation>대기열 비우기</translation></message>
<message><source>Click</source><translation>클릭음</translation></message>
<message><source>Click to play from there</source><translation>클릭하면 그 지점부터 재생</translation></message>
<message><source>Climax</source><translation>클라이맥스</translation></message>
<message><source>Climaxes</source><translation>클라이맥스 모음</translation></message>
<message><source>Close the Inspector</source><translation>분석 보기 닫기</translation></message>
<message><source>Columns</source><translation>열</translation></message>
<message><source>Comparing the songs…</source><translation>곡을 비교하는 중…</translation></message>
<message><source>Copy Address</source><translation>주소 복사</translation></message>
<message><source>Cover</source><translation>표지</translation></message>
<message><source>Crossfade</source><translation>크로스페이드</translation></message>
<message><source>Cue Sheet</source><translation>큐 시트</translation></message>
<message><source>Cue Sheet…</source><translation>큐 시트…</translation></message>
<message><source>Cutting clips: {done:,} of {total:,}</source><translation>클립 자르는 중: {done:,}/{total:,}</translation></message>
<message><source>Cyrillic (CP1251)</source><translation>키릴 문자 (CP1251)</translation></message>
<message><source>D major</source><translation>라장조</translation></message>
<message><source>D minor</source><translation>라단조</translation></message>
<message><source>D# minor</source><translation>올림라단조</translation></message>
<message><source>Dark</source><translation>어둡게</translation></message>
<message><source>Db major</source><translation>내림라장조</translation></message>
<message><source>Delete</source><translation>삭제</translation></message>
<message><source>Delete the playlist “{name}”? Its songs stay where they are.</source><translation>재생 목록 “{name}”을(를) 삭제할까요? 노래는 그대로 남습니다.</translation></message>
<message><source>Delete…</source><translation>삭제…</translation></message>
<message><source>Details</source><translation>자세한 정보</translation></message>
<message><source>Detect</source><translation>자동 감지</translation></message>
<message><source>Disc</source><translation>디스크</translation></message>
<message><source>Disc {number}</source><translation>디스크 {number}</translation></message>
<message><source>Dismiss</source><translation>닫기</translation></message>
<message><source>Dismiss the Messages</source><translation>알림 닫기</translation></message>
<message><source>Downloading: {share:.0%}</source><translation>내려받는 중: {share:.0%}</translation></message>
<message><source>Drag a note up or down; right-click it for more. By keys: Page Up, Page Down, Up, Down, Menu</source><translation>음표를 위아래로 끌거나 오른쪽 클릭하세요. 키: Page Up, Page Down, 위, 아래, 메뉴</translation></message>
<message><source>Drag the clip or its ends. They snap to bars unless you hold Shift.</source><translation>클립이나 양 끝을 끌어 옮기세요. Shift를 누르지 않으면 마디에 맞춰집니다.</translation></message>
<message><source>Drop</source><translation>드롭</translation></message>
<message><source>Drop a clip or a video here to find its song in your library, even under dialogue.</source><translation>클립이나 영상을 끌어다 놓으면 대사에 묻힌 곡도 보관함에서 찾아 줍니다.</translation></message>
<message><source>Drop songs, folders or links here. While one plays, press C for its next chorus.</source><translation>노래, 폴더, 링크를 여기에 놓으세요. 재생 중에 C를 누르면 다음 후렴으로 갑니다.</translation></message>
<message><source>Duplicates</source><translation>중복 곡</translation></message>
<message><source>E major</source><translation>마장조</translation></message>
<message><source>E minor</source><translation>마단조</translation></message>
<message><source>Each Song as a File…</source><translation>노래마다 파일로…</translation></message>
<message><source>Eb major</source><translation>내림마장조</translation></message>
<message><source>Edit This Section…</source><translation>이 구간 편집…</translation></message>
<message><source>End It at the Playhead</source><translation>재생 위치에서 끝</translation></message>
<message><source>End the Loop Here</source><translation>여기서 반복 끝</translation></message>
<message><source>Excerpt</source><translation>미리 듣기용 발췌</translation></message>
<message><source>Export</source><translation>내보내기</translation></message>
<message><source>Export Audacity Labels</source><translation>Audacity 레이블 내보내기</translation></message>
<message><source>Export Audacity Labels…</source><translation>Audacity 레이블 내보내기…</translation></message>
<message><source>Export Clips…</source><translation>클립 내보내기…</translation></message>
<message><source>Export Playlist</source><translation>재생 목록 내보내기</translation></message>
<message><source>Export a Clip…</source><translation>클립 내보내기…</translation></message>
<message><source>Export as CSV…</source><translation>CSV로 내보내기…</translation></message>
<message><source>Export as M3U8…</source><translation>M3U8로 내보내기…</translation></message>
<message><source>F major</source><translation>바장조</translation></message>
<message><source>F minor</source><translation>바단조</translation></message>
<message><source>F# major</source><translation>올림바장조</translation></message>
<message><source>F# minor</source><translation>올림바단조</translation></message>
<message><source>Favourite</source><translation>즐겨찾기</translation></message>
<message><source>Favourite or Not</source><translation>즐겨찾기 설정 또는 해제</translation></message>
<message><source>Favourites</source><translation>즐겨찾기</translation></message>
<message><source>Feature</source><translation>자질</translation></message>
<message><source>File</source><translation>파일</translation></message>
<message><source>Files of &amp;type:</source><translation>파일 형식(&amp;T):</translation></message>
<message><source>Files that could not be read: {count:,}</source><translation>읽지 못한 파일: {count:,}개</translation></message>
<message><source>Filter length</source><translation>필터 길이</translation></message>
<message><source>Filter {seconds:.1f} s</source><translation>필터 {seconds:.1f}초</translation></message>
<message><source>Filtered</source><translation>필터 적용</translation></message>
<message><source>Find Sections By</source><translation>구간을 찾는 방법</translation></message>
<message><source>Find the metre</source><translation>박자 자동</translation></message>
<message><source>Finding the sections… {done:.0%}</source><translation>구간을 찾는 중… {done:.0%}</translation></message>
<message><source>Fold Away the Cluster Lanes</source><translation>묶음 줄 접기</translation></message>
<message><source>Folders</source><translation>폴더</translation></message>
<message><source>Follow the System</source><translation>시스템 설정 따르기</translation></message>
<message><source>Forget the Missing Files</source><translation>없는 파일을 목록에서 지우기</translation></message>
<message><source>Format</source><translation>형식</translation></message>
<message><source>Forward 5 Seconds</source><translation>5초 앞으로</translation></message>
<message><source>From the Top</source><translation>처음부터</translation></message>
<message><source>G major</source><translation>사장조</translation></message>
<message><source>G minor</source><translation>사단조</translation></message>
<message><source>G# minor</source><translation>올림사단조</translation></message>
<message><source>Genre</source><translation>장르</translation></message>
<message><source>Go back to the song before</source><translation>이전 곡으로 돌아갑니다</translation></message>
<message><source>Go on to the next song</source><translation>다음 곡으로 넘어가기</translation></message>
<message><source>Go to Album</source><translation>앨범으로 이동</translation></message>
<message><source>Go to Artist</source><translation>아티스트로 이동</translation></message>
<message><source>Greek (CP1253)</source><translation>그리스어 (CP1253)</translation></message>
<message><source>Hear</source><translation>들어 보기</translation></message>
<message><source>Hear This Moment's Repeat</source><translation>이 지점이 반복되는 곳 듣기</translation></message>
<message><source>Hear this moment</source><translation>이 지점 듣기</translation></message>
<message><source>Hebrew (CP1255)</source><translation>히브리어 (CP1255)</translation></message>
<message><source>How the sections were found</source><translation>구간을 찾은 과정</translation></message>
<message><source>Identify</source><translation>곡 찾기</translation></message>
<message><source>Import Audacity Labels</source><translation>Audacity 레이블 가져오기</translation></message>
<message><source>Import Audacity Labels…</source><translation>Audacity 레이블 가져오기…</translation></message>
<message><source>Import a Playlist</source><translation>재생 목록 가져오기</translation></message>
<message><source>Import a Playlist…</source><translation>재생 목록 가져오기…</translation></message>
<message><source>Inspector</source><translation>분석 보기</translation></message>
<message><source>Instrumental</source><translation>간주</translation></message>
<message><source>Interlude</source><translation>연결부</translation></message>
<message><source>Intro</source><translation>전주</translation></message>
<message><source>It may not be a chorus.</source><translation>후렴이 아닐 수도 있습니다.</translation></message>
<message><source>Japanese (Shift-JIS)</source><translation>일본어 (Shift-JIS)</translation></message>
<message><source>Join them into one file, with a cue sheet</source><translation>큐 시트와 함께 한 파일로 합치기</translation></message>
<message><source>Join to the Next Note</source><translation>다음 음과 합치기</translation></message>
<message><source>Join to the Previous Section</source><translation>이전 구간과 합치기</translation></message>
<message><source>Jump to the climax</source><translation>클라이맥스로 이동</translation></message>
<message><source>Jump to the next chorus</source><translation>다음 후렴으로 이동</translation></message>
<message><source>Jump to the next section</source><translation>다음 구간으로 이동</translation></message>
<message><source>Jumping as soon as the sections are found…</source><translation>구간을 찾는 대로 이동합니다…</translation></message>
<message><source>Keep</source><translation>담기</translation></message>
<message><source>Keep Downloads Up To</source><translation>내려받은 곡 보관 한도</translation></message>
<message><source>Keep this song on the Shortlist</source><translation>이 곡을 Shortlist에 담기</translation></message>
<message><source>Kept</source><translation>담음</translation></message>
<message><source>Keys</source><translation>단축키</translation></message>
<message><source>Korean (CP949)</source><translation>한국어 (CP949)</translation></message>
<message><source>Labels (*.txt)</source><translation>레이블 (*.txt)</translation></message>
<message><source>Language</source><translation>언어</translation></message>
<message><source>Learned model (default)</source><translation>학습된 모델 (기본)</translation></message>
<message><source>Length</source><translation>길이</translation></message>
<message><source>Library</source><translation>보관함</translation></message>
<message><source>Library Folders</source><translation>보관함 폴더</translation></message>
<message><source>Library Folders…</source><translation>보관함 폴더…</translation></message>
<message><source>Library progress</source><translation>보관함 진행 상황</translation></message>
<message><source>Light</source><translation>밝게</translation></message>
<message><source>Listen</source><translation>듣기</translation></message>
<message><source>Listening to {file}…</source><translation>{file} 듣는 중…</translation></message>
<message><source>Listening to {file}… {done:.0%}</source><translation>{file} 듣는 중… {done:.0%}</translation></message>
<message><source>Listening…</source><translation>듣는 중…</translation></message>
<message><source>Loop</source><translation>구간 반복</translation></message>
<message><source>Loop This Section</source><translation>이 구간 반복</translation></message>
<message><source>Louder</source><translation>소리 크게</translation></message>
<message><source>Loudness</source><translation>음량</translation></message>
<message><source>Lyrics</source><translation>가사</translation></message>
<message><source>Make This the Climax</source><translation>이 구간을 클라이맥스로</translation></message>
<message><source>Menu</source><translation>메뉴</translation></message>
<message><source>Method</source><translation>방법</translation></message>
<message><source>Metre</source><translation>박자</translation></message>
<message><source>Mini Player</source><translation>미니 플레이어</translation></message>
<message><source>Missing</source><translation>파일 없음</translation></message>
<message><source>Moment</source><translation>지점</translation></message>
<message><source>Move Down</source><translation>아래로 이동</translation></message>
<message><source>Move Up</source><translation>위로 이동</translation></message>
<message><source>Music and talk</source><translation>음악과 말</translation></message>
<message><source>Mute</source><translation>음소거</translation></message>
<message><source>Name:</source><translation>이름:</translation></message>
<message><source>New Playlist</source><translation>새 재생 목록</translation></message>
<message><source>New Playlist…</source><translation>새 재생 목록…</translation></message>
<message><source>Next Chorus</source><translation>다음 후렴</translation></message>
<message><source>Next Section</source><translation>다음 구간</translation></message>
<message><source>Next Song</source><translation>다음 노래</translation></message>
<message><source>Next Track</source><translation>다음 곡</translation></message>
<message><source>No favourites yet. Press F while a song plays.</source><translation>아직 즐겨찾기가 없습니다. 곡을 들으며 F를 누르세요.</translation></message>
<message><source>No filter</source><translation>필터 없음</translation></message>
<message><source>No lyrics. They are read from the song's tags, or from an .lrc file beside it.</source><translation>가사가 없습니다. 가사는 곡의 태그나 같은 폴더의 .lrc 파일에서 읽습니다.</translation></message>
<message><source>No microphone was found. Connect one, then try again.</source><translation>마이크를 찾지 못했습니다. 연결한 뒤 다시 시도하세요.</translation></message>
<message><source>No pitch is held for longer than 0.1 s, so there are no notes.</source><translation>0.1초 넘게 이어지는 음이 없어 음표가 없습니다.</translation></message>
<message><source>No recording is in the library twice.</source><translation>보관함에 중복된 녹음이 없습니다.</translation></message>
<message><source>No rule finds a bar: the opening notes do not add up to multiples of a length.</source><translation>어느 규칙으로도 마디를 찾지 못했습니다. 첫 음표들의 길이 합이 일정한 배수가 되지 않습니다.</translation></message>
<message><source>No section of this piece stands out and comes back as a chorus does. Next Chorus goes to its most telling passage instead.</source><translation>후렴처럼 두드러지며 되풀이되는 구간이 없습니다. 대신 가장 인상적인 대목으로 이동합니다.</translation></message>
<message><source>No singing can be heard in the recording.</source><translation>녹음에서 노랫소리가 들리지 않습니다.</translation></message>
<message><source>No song in the library matches {clip}.</source><translation>보관함에 일치하는 곡이 없습니다: {clip}</translation></message>
<message><source>No song is on. Next Song goes to the music.</source><translation>지금은 노래가 나오지 않습니다. 다음 노래를 누르면 음악으로 갑니다.</translation></message>
<message><source>No sound device was found. Connect one, then press Play.</source><translation>소리 장치를 찾지 못했습니다. 연결한 뒤 재생을 누르세요.</translation></message>
<message><source>Not Connected</source><translation>연결되지 않음</translation></message>
<message><source>Notes</source><translation>음표</translation></message>
<message><source>Nothing is playing</source><translation>재생 중인 곡 없음</translation></message>
<message><source>Nothing matches. Try fewer letters.</source><translation>일치하는 곡이 없습니다. 글자를 줄여 보세요.</translation></message>
<message><source>Novelty</source><translation>변화 점수</translation></message>
<message><source>Now Playing</source><translation>지금 재생 중</translation></message>
<message><source>Off</source><translation>끄기</translation></message>
<message><source>On each bar line</source><translation>마디마다</translation></message>
<message><source>Open</source><translation>열기</translation></message>
<message><source>Open Address</source><translation>주소 열기</translation></message>
<message><source>Open Address…</source><translation>주소 열기…</translation></message>
<message><source>Open Files…</source><translation>파일 열기…</translation></message>
<message><source>Open Folder…</source><translation>폴더 열기…</translation></message>
<message><source>Open a Recording</source><translation>녹음 열기</translation></message>
<message><source>Open a Recording…</source><translation>녹음 열기…</translation></message>
<message><source>Open a Take</source><translation>노래 열기</translation></message>
<message><source>Open a Take…</source><translation>노래 열기…</translation></message>
<message><source>Open in Shop</source><translation>상점에서 열기</translation></message>
<message><source>Open or drop a radio recording to find, name and cut out its songs.</source><translation>라디오 녹음을 열거나 끌어다 놓으면 노래를 찾아 이름을 붙이고 잘라 냅니다.</translation></message>
<message><source>Open, drop or record one unaccompanied voice, to see its notes, bars and score.</source><translation>반주 없는 노래를 열거나 끌어다 놓거나 녹음하면 음표, 마디, 악보를 보여 줍니다.</translation></message>
<message><source>Opening {address}…</source><translation>{address} 여는 중…</translation></message>
<message><source>Outro</source><translation>후주</translation></message>
<message><source>Pan, or Pick a Note</source><translation>화면 이동 또는 음표 선택</translation></message>
<message><source>Part {group}</source><translation>{group} 부분</translation></message>
<message><source>Paste an Address</source><translation>주소 붙여넣기</translation></message>
<message><source>Pause</source><translation>일시 정지</translation></message>
<message><source>Pause Analysis</source><translation>분석 일시 정지</translation></message>
<message><source>Paused, {count:,} left</source><translation>멈춤, {count:,}곡 남음</translation></message>
<message><source>Piano roll</source><translation>피아노 롤</translation></message>
<message><source>Pick a moment: {time}</source><translation>지점 선택: {time}</translation></message>
<message><source>Places</source><translation>탐색</translation></message>
<message><source>Play</source><translation>재생</translation></message>
<message><source>Play Every Chorus</source><translation>모든 후렴 재생</translation></message>
<message><source>Play Next</source><translation>다음에 재생</translation></message>
<message><source>Play On</source><translation>출력 장치</translation></message>
<message><source>Play On from There</source><translation>그 지점부터 재생</translation></message>
<message><source>Play Queue</source><translation>재생 대기열</translation></message>
<message><source>Play a song to see how it repeats itself.</source><translation>곡을 재생하면 어떻게 반복되는지 볼 수 있습니다.</translation></message>
<message><source>Play only the climax of each song shown</source><translation>보이는 곡마다 클라이맥스만 재생</translation></message>
<message><source>Play or pause</source><translation>재생 또는 일시 정지</translation></message>
<message><source>Play queue</source><translation>재생 대기열</translation></message>
<message><source>Play the Demo Song</source><translation>데모 곡 재생</translation></message>
<message><source>Play this song whole</source><translation>이 곡 전체 재생</translation></message>
<message><source>Playing</source><translation>재생</translation></message>
<message><source>Playlist</source><translation>재생 목록</translation></message>
<message><source>Playlists</source><translation>재생 목록</translation></message>
<message><source>Plays</source><translation>재생 수</translation></message>
<message><source>Post-chorus</source><translation>포스트코러스</translation></message>
<message><source>Pre-chorus</source><translation>프리코러스</translation></message>
<message><source>Preset</source><translation>프리셋</translation></message>
<message><source>Prev Section</source><translation>이전 구간</translation></message>
<message><source>Previewing. The queue is waiting.</source><translation>미리 듣는 중입니다. 대기열은 그대로 있습니다.</translation></message>
<message><source>Previous Track</source><translation>이전 곡</translation></message>
<message><source>Previous View</source><translation>이전 화면</translation></message>
<message><source>Quality</source><translation>음질</translation></message>
<message><source>Queue</source><translation>대기열에 추가</translation></message>
<message><source>Quieter</source><translation>소리 작게</translation></message>
<message><source>Quit</source><translation>끝내기</translation></message>
<message><source>Radio</source><translation>라디오</translation></message>
<message><source>Radio, Singing and Inspector</source><translation>라디오, 노래 채보, 분석 보기</translation></message>
<message><source>Reading {count:,} files</source><translation>파일 {count:,}개 읽는 중</translation></message>
<message><source>Record</source><translation>녹음</translation></message>
<message><source>Recordings</source><translation>녹음</translation></message>
<message><source>Recording… {time}</source><translation>녹음 중… {time}</translation></message>
<message><source>Redo Mark</source><translation>표시 다시 실행</translation></message>
<message><source>Remove</source><translation>제거</translation></message>
<message><source>Remove from the Library</source><translation>보관함에서 제거</translation></message>
<message><source>Removing a folder deletes no file, mark or playlist.</source><translation>폴더를 제거해도 파일, 표시, 재생 목록은 지워지지 않습니다.</translation></message>
<message><source>Rename Playlist</source><translation>재생 목록 이름 바꾸기</translation></message>
<message><source>Rename Section</source><translation>구간 이름 바꾸기</translation></message>
<message><source>Rename…</source><translation>이름 바꾸기…</translation></message>
<message><source>Repeat</source><translation>반복</translation></message>
<message><source>Repeat All</source><translation>전체 반복</translation></message>
<message><source>Repeat Off</source><translation>반복 안 함</translation></message>
<message><source>Repeat One</source><translation>한 곡 반복</translation></message>
<message><source>Repeat the queue, one song or nothing</source><translation>전체 반복, 한 곡 반복, 반복 안 함</translation></message>
<message><source>Repeats, in any key</source><translation>반복 (조옮김 포함)</translation></message>
<message><source>Reset the Columns</source><translation>열 초기화</translation></message>
<message><source>Reset to the Analysis</source><translation>분석 결과로 되돌리기</translation></message>
<message><source>Resume Analysis</source><translation>분석 계속</translation></message>
<message><source>Return to where you were (Esc)</source><translation>듣던 곳으로 돌아갑니다 (Esc)</translation></message>
<message><source>Right-Click Menu</source><translation>오른쪽 클릭 메뉴</translation></message>
<message><source>Ringback tone</source><translation>통화 연결음</translation></message>
<message><source>Rows</source><translation>목록</translation></message>
<message><source>Save as PNG</source><translation>PNG로 저장</translation></message>
<message><source>Save as PNG…</source><translation>PNG로 저장…</translation></message>
<message><source>Save the Clip</source><translation>클립 저장</translation></message>
<message><source>Save the Clips In</source><translation>클립을 저장할 폴더</translation></message>
<message><source>Save the Medley</source><translation>메들리 저장</translation></message>
<message><source>Save the Queue as a Playlist…</source><translation>대기열을 재생 목록으로 저장…</translation></message>
<message><source>Save the Search</source><translation>검색 저장</translation></message>
<message><source>Save the Songs In</source><translation>노래를 저장할 폴더</translation></message>
<message><source>Save the search as a playlist that keeps itself up to date</source><translation>이 검색을 자동으로 갱신되는 재생 목록으로 저장합니다</translation></message>
<message><source>Saved {done:,} of {total:,} in {file}</source><translation>{total:,}개 중 {done:,}개를 {file}에 저장함</translation></message>
<message><source>Saved {file}</source><translation>{file} 저장됨</translation></message>
<message><source>Save…</source><translation>저장…</translation></message>
<message><source>Scan Now</source><translation>지금 검사</translation></message>
<message><source>Score</source><translation>악보</translation></message>
<message><source>Search</source><translation>검색</translation></message>
<message><source>Search the Library</source><translation>보관함 검색</translation></message>
<message><source>Search the library</source><translation>보관함 검색</translation></message>
<message><source>Searching for {clip}…</source><translation>{clip} 찾는 중…</translation></message>
<message><source>Sections</source><translation>구간</translation></message>
<message><source>Settings</source><translation>설정</translation></message>
<message><source>Settings…</source><translation>설정…</translation></message>
<message><source>Shop preview</source><translation>판매용 미리 듣기</translation></message>
<message><source>Show All</source><translation>전체 보기</translation></message>
<message><source>Show in Folder</source><translation>폴더에서 보기</translation></message>
<message><source>Show the Whole Song</source><translation>곡 전체 보기</translation></message>
<message><source>Shuffle</source><translation>무작위 재생</translation></message>
<message><source>Sidebar, or Back to the Page</source><translation>사이드바와 페이지 오가기</translation></message>
<message><source>Silence</source><translation>무음</translation></message>
<message><source>Similarity matrix and novelty curve</source><translation>유사도 행렬과 변화 곡선</translation></message>
<message><source>Simplified Chinese (GBK)</source><translation>중국어 간체 (GBK)</translation></message>
<message><source>Singing</source><translation>노래 채보</translation></message>
<message><source>Skim</source><translation>훑어 듣기</translation></message>
<message><source>Skimmed {heard:,} of {total:,} songs.</source><translation>{total:,}곡 중 {heard:,}곡을 훑어 들었습니다.</translation></message>
<message><source>Skimming {number:,} of {total:,}</source><translation>훑어 듣기 {number:,} / {total:,}</translation></message>
<message><source>Skip</source><translation>건너뛰기</translation></message>
<message><source>Skip Silence</source><translation>무음 건너뛰기</translation></message>
<message><source>Skip the talk</source><translation>말 건너뛰기</translation></message>
<message><source>Something went wrong: {error}. The log has the details.</source><translation>문제가 생겼습니다: {error}. 자세한 내용은 로그에 있습니다.</translation></message>
<message><source>Song map</source><translation>곡 지도</translation></message>
<message><source>Songs</source><translation>노래</translation></message>
<message><source>Songs and playlists</source><translation>노래와 재생 목록</translation></message>
<message><source>Songs identified</source><translation>찾은 곡</translation></message>
<message><source>Songs in the recording</source><translation>녹음 속 노래</translation></message>
<message><source>Sort By</source><translation>정렬 기준</translation></message>
<message><source>Sound and video</source><translation>소리와 영상</translation></message>
<message><source>Split Here</source><translation>여기서 나누기</translation></message>
<message><source>Split in Two</source><translation>둘로 나누기</translation></message>
<message><source>Start</source><translation>시작</translation></message>
<message><source>Start It at the Playhead</source><translation>재생 위치에서 시작</translation></message>
<message><source>Start a Loop Here</source><translation>여기서 반복 시작</translation></message>
<message><source>Starts</source><translation>시작</translation></message>
<message><source>Stay on Top</source><translation>항상 위에 표시</translation></message>
<message><source>Stop</source><translation>정지</translation></message>
<message><source>Stop Listening</source><translation>그만 듣기</translation></message>
<message><source>Stop Recording</source><translation>녹음 끝내기</translation></message>
<message><source>Straight to the chorus</source><translation>바로 후렴으로</translation></message>
<message><source>Structure</source><translation>구조</translation></message>
<message><source>Tab moves between the controls, and Enter presses one.</source><translation>Tab으로 항목 사이를 이동하고 Enter로 누릅니다.</translation></message>
<message><source>Takes</source><translation>노래 녹음</translation></message>
<message><source>Takes effect at the next launch. The Korean is model-translated.</source><translation>다음 실행부터 적용됩니다. 한국어는 모델이 번역했습니다.</translation></message>
<message><source>Talk</source><translation>말</translation></message>
<message><source>Tempo</source><translation>템포</translation></message>
<message><source>Tempo, in beats a minute</source><translation>빠르기(1분당 박 수)</translation></message>
<message><source>Text Encoding of This Folder's Tags</source><translation>이 폴더 태그의 문자 인코딩</translation></message>
<message><source>Thai (CP874)</source><translation>태국어 (CP874)</translation></message>
<message><source>The 2006 paper's method</source><translation>2006년 논문의 방법</translation></message>
<message><source>The address of a song, a playlist, a feed or a shop's page:</source><translation>노래, 재생 목록, 피드 또는 상점 페이지의 주소:</translation></message>
<message><source>The bar lines are unsure.</source><translation>마디선이 확실하지 않습니다.</translation></message>
<message><source>The climax of {songs}</source><translation>{songs}의 클라이맥스</translation></message>
<message><source>The length of the moving-average filter</source><translation>이동 평균 필터의 길이</translation></message>
<message><source>The library has no songs by that artist.</source><translation>보관함에 그 아티스트의 곡이 없습니다.</translation></message>
<message><source>The library is empty. Choose Add Folder to fill it.</source><translation>보관함이 비어 있습니다. 폴더 추가를 눌러 채우세요.</translation></message>
<message><source>The next song in the radio recording</source><translation>라디오 녹음의 다음 노래</translation></message>
<message><source>The notes are too close together to show a beat.</source><translation>음표가 너무 촘촘해 박을 알 수 없습니다.</translation></message>
<message><source>The queue cannot be saved to {file}: {cause}</source><translation>대기열을 {file}에 저장할 수 없습니다: {cause}</translation></message>
<message><source>The recording began at:</source><translation>녹음을 시작한 시각:</translation></message>
<message><source>The recording is silent.</source><translation>녹음에 소리가 없습니다.</translation></message>
<message><source>The sound changes too seldom to tell a chorus from the rest.</source><translation>소리의 변화가 적어 후렴을 가려낼 수 없습니다.</translation></message>
<message><source>The sound device was disconnected, so the song is paused. Press Play to go on.</source><translation>소리 장치의 연결이 끊어져 곡을 일시 정지했습니다. 계속하려면 재생을 누르세요.</translation></message>
<message><source>The sound server stopped, so the song is paused. Press Play when it is back.</source><translation>소리 서버가 멈춰 곡을 일시 정지했습니다. 서버가 돌아오면 재생을 누르세요.</translation></message>
<message><source>The start of this section; press again for the one before</source><translation>이 구간의 처음으로, 한 번 더 누르면 이전 구간으로</translation></message>
<message><source>Theme</source><translation>테마</translation></message>
<message><source>There are no audio files in {folder}</source><translation>오디오 파일이 없습니다: {folder}</translation></message>
<message><source>There are too few notes to find a bar.</source><translation>음표가 너무 적어 마디를 찾을 수 없습니다.</translation></message>
<message><source>There are too few notes to find the bars: it takes at least {count}.</source><translation>음표가 너무 적어 마디를 찾을 수 없습니다. 적어도 {count}개가 필요합니다.</translation></message>
<message><source>There is no address or file to paste.</source><translation>붙여넣을 주소나 파일이 없습니다.</translation></message>
<message><source>This Is Not a Chorus</source><translation>후렴 지정 해제</translation></message>
<message><source>This Is a Chorus</source><translation>후렴으로 지정</translation></message>
<message><source>This is as short as a shop's excerpt, so it is played whole and not divided into sections.</source><translation>상점의 미리 듣기만큼 짧아서 구간을 나누지 않고 전체를 재생합니다.</translation></message>
<message><source>This is too short to have a chorus.</source><translation>너무 짧아서 후렴이 없습니다.</translation></message>
<message><source>This playlist is empty. Drag songs onto its name.</source><translation>빈 재생 목록입니다. 곡을 목록 이름 위로 끌어다 놓으세요.</translation></message>
<message><source>This recording hardly changes, so it has no chorus.</source><translation>변화가 거의 없어 후렴이 없습니다.</translation></message>
<message><source>This recording is silent.</source><translation>이 녹음에는 소리가 없습니다.</translation></message>
<message><source>This recording is too short or too even to have sections.</source><translation>너무 짧거나 변화가 없어 구간을 나눌 수 없습니다.</translation></message>
<message><source>This recording is too short to have a chorus.</source><translation>너무 짧아서 후렴이 없습니다.</translation></message>
<message><source>This song is on no album in the library.</source><translation>이 곡은 보관함의 어느 앨범에도 없습니다.</translation></message>
<message><source>This sounds like a band or several sounds at once rather than one voice alone.</source><translation>한 사람의 목소리가 아니라 합주나 여러 소리가 섞인 것으로 들립니다.</translation></message>
<message><source>This sounds like speech rather than singing, since hardly a pitch is held.</source><translation>이어지는 음이 거의 없어 노래보다는 말소리로 들립니다.</translation></message>
<message><source>Title</source><translation>제목</translation></message>
<message><source>To inspect a song from a recording, export it first.</source><translation>녹음 속 노래를 분석해 보려면 먼저 파일로 내보내세요.</translation></message>
<message><source>Track</source><translation>트랙</translation></message>
<message><source>Traditional Chinese (Big5)</source><translation>중국어 번체 (Big5)</translation></message>
<message><source>Try the Next Best Bars</source><translation>다음으로 알맞은 마디 보기</translation></message>
<message><source>Turkish (CP1254)</source><translation>튀르키예어 (CP1254)</translation></message>
<message><source>Undo All Corrections</source><translation>모든 수정 취소</translation></message>
<message><source>Undo Mark</source><translation>표시 실행 취소</translation></message>
<message><source>Undo the Last Correction</source><translation>마지막 수정 취소</translation></message>
<message><source>Unfiltered</source><translation>필터 전</translation></message>
<message><source>Unicode (UTF-8)</source><translation>유니코드 (UTF-8)</translation></message>
<message><source>Unknown album</source><translation>알 수 없는 앨범</translation></message>
<message><source>Unknown artist</source><translation>알 수 없는 아티스트</translation></message>
<message><source>Unknown song</source><translation>모르는 노래</translation></message>
<message><source>Unknown song, as at {time}</source><translation>모르는 노래 ({time}에 나온 곡)</translation></message>
<message><source>Use the microphone</source><translation>마이크 사용</translation></message>
<message><source>Various artists</source><translation>여러 아티스트</translation></message>
<message><source>Verse</source><translation>절</translation></message>
<message><source>Voice</source><translation>목소리</translation></message>
<message><source>Voice and notes</source><translation>목소리와 음표</translation></message>
<message><source>Volume</source><translation>음량</translation></message>
<message><source>Volume (Ctrl+Up, Ctrl+Down)</source><translation>음량 (Ctrl+Up, Ctrl+Down)</translation></message>
<message><source>Western (Latin-1)</source><translation>서유럽어 (Latin-1)</translation></message>
<message><source>What to hear</source><translation>들을 소리</translation></message>
<message><source>Whole chorus</source><translation>후렴 전체</translation></message>
<message><source>Window</source><translation>창</translation></message>
<message><source>Year</source><translation>연도</translation></message>
<message><source>You have this</source><translation>이미 있는 곡</translation></message>
<message><source>You kept {count:,}: see the Shortlist.</source><translation>{count:,}곡을 담았습니다. Shortlist에서 확인하세요.</translation></message>
<message><source>You set this.</source><translation>직접 지정한 구간입니다.</translation></message>
<message><source>Your marks give this song no chorus.</source><translation>내 표시에 따르면 이 곡에는 후렴이 없습니다.</translation></message>
<message><source>Your marks · </source><translation>내 표시 · </translation></message>
<message><source>Your marks, playlists, favourites, play counts and folders were restored from the backup. The next scan brings back the library's tracks.</source><translation>표시, 재생 목록, 즐겨찾기, 재생 수, 폴더를 백업에서 복원했습니다. 보관함의 곡은 다음 검사 때 돌아옵니다.</translation></message>
<message><source>Your own</source><translation>사용자 지정</translation></message>
<message><source>Zoom</source><translation>확대, 축소</translation></message>
<message><source>Zoom In</source><translation>확대</translation></message>
<message><source>Zoom Out</source><translation>축소</translation></message>
<message><source>a clip cannot replace its own source</source><translation>클립으로 원본을 덮어쓸 수 없습니다</translation></message>
<message><source>a file stands where its folder should be</source><translation>폴더가 있어야 할 자리에 파일이 있습니다</translation></message>
<message><source>a score needs bars, and none were found. {cause}</source><translation>악보에 필요한 마디를 찾지 못했습니다. {cause}</translation></message>
<message><source>a song's clip has this name; choose another</source><translation>곡의 클립과 이름이 같습니다. 다른 이름을 고르세요</translation></message>
<message><source>and {count} more</source><translation>외 {count}건</translation></message>
<message><source>another clip has this name</source><translation>같은 이름의 클립이 있습니다</translation></message>
<message><source>another file has this name</source><translation>같은 이름의 파일이 있습니다</translation></message>
<message><source>by rule {rule}</source><translation>규칙 {rule} 적용</translation></message>
<message><source>file name too long</source><translation>파일 이름이 너무 깁니다</translation></message>
<message><source>iPhone ringtone</source><translation>아이폰 벨소리</translation></message>
<message><source>iPhone ringtone (M4R)</source><translation>아이폰 벨소리 (M4R)</translation></message>
<message><source>input/output error</source><translation>입출력 오류가 났습니다</translation></message>
<message><source>is a directory</source><translation>폴더입니다</translation></message>
<message><source>it cannot be encoded ({cause})</source><translation>인코딩할 수 없습니다 ({cause})</translation></message>
<message><source>it cannot be read</source><translation>읽을 수 없습니다</translation></message>
<message><source>it cannot be saved ({cause})</source><translation>저장할 수 없습니다 ({cause})</translation></message>
<message><source>it exists and is not a clip made by Climax Player; choose another name</source><translation>Climax Player의 클립이 아닌 파일이 이미 있습니다. 다른 이름을 고르세요</translation></message>
<message><source>it exists and was not made by Climax Player; choose another name</source><translation>Climax Player가 만들지 않은 파일이 이미 있습니다. 다른 이름을 고르세요</translation></message>
<message><source>it has more than {count} entries</source><translation>항목이 {count}개를 넘습니다</translation></message>
<message><source>it has no audio from {start} s to {end} s</source><translation>{start}초부터 {end}초까지 오디오가 없습니다</translation></message>
<message><source>it holds no audio</source><translation>오디오가 들어 있지 않습니다</translation></message>
<message><source>it is a folder</source><translation>폴더입니다</translation></message>
<message><source>it is a live stream, which has no end; record it, and open the recording under Radio</source><translation>끝이 없는 생방송입니다. 녹음한 뒤 라디오에서 여세요</translation></message>
<message><source>it is an audio file, and is never replaced; choose another name</source><translation>오디오 파일은 덮어쓰지 않습니다. 다른 이름을 고르세요</translation></message>
<message><source>it is copy-protected (DRM)</source><translation>복제 방지(DRM)가 걸려 있습니다</translation></message>
<message><source>it is copy-protected (DRM), so only the program of the shop that sold it can play it</source><translation>복제 방지(DRM) 파일이라 판매처의 프로그램에서만 재생할 수 있습니다</translation></message>
<message><source>it is larger than 1 GB</source><translation>1GB보다 큽니다</translation></message>
<message><source>it is larger than {count} MB</source><translation>{count}MB보다 큽니다</translation></message>
<message><source>it is not a cue sheet, or lists no audio tracks</source><translation>큐 시트가 아니거나 오디오 트랙이 없습니다</translation></message>
<message><source>it is not a playlist in the {name} format</source><translation>{name} 형식의 재생 목록이 아닙니다</translation></message>
<message><source>it is not a regular file</source><translation>일반 파일이 아닙니다</translation></message>
<message><source>it is not a text file</source><translation>텍스트 파일이 아닙니다</translation></message>
<message><source>it is not a valid address</source><translation>올바른 주소가 아닙니다</translation></message>
<message><source>it is not audio but a web page; download it again</source><translation>오디오가 아니라 웹 페이지입니다. 다시 내려받으세요</translation></message>
<message><source>it is not audio but text</source><translation>오디오가 아니라 텍스트입니다</translation></message>
<message><source>it is not audio, or its header is damaged</source><translation>오디오가 아니거나 헤더가 손상되었습니다</translation></message>
<message><source>it is over 30 minutes long, too long for one sung tune</source><translation>30분이 넘어 한 곡으로 채보할 수 없습니다</translation></message>
<message><source>it is over 4 hours long, too long to analyse as a song; try Radio</source><translation>4시간이 넘어 한 곡으로 분석할 수 없습니다. 라디오에서 열어 보세요</translation></message>
<message><source>it is over 48 hours long, too long for one broadcast; cut it into days</source><translation>48시간이 넘어 한 방송으로 다룰 수 없습니다. 하루 단위로 나누세요</translation></message>
<message><source>it is silent, so it has no climax</source><translation>소리가 없어 클라이맥스가 없습니다</translation></message>
<message><source>it is streamed only in pieces (HLS or DASH), which the player cannot fetch</source><translation>조각으로만 전송되는 형식(HLS 또는 DASH)이라 받을 수 없습니다</translation></message>
<message><source>it is the recording itself; choose another name</source><translation>녹음 원본입니다. 다른 이름을 고르세요</translation></message>
<message><source>it labels no section within this song</source><translation>이 곡 안의 구간을 가리키는 레이블이 없습니다</translation></message>
<message><source>it lists nothing</source><translation>목록이 비어 있습니다</translation></message>
<message><source>it lists {count} songs; open it by itself</source><translation>{count}곡이 든 목록입니다. 이 주소만 따로 여세요</translation></message>
<message><source>it makes the decoder crash</source><translation>이 파일을 읽으면 디코더가 비정상 종료됩니다</translation></message>
<message><source>it needs a user name and a password (401)</source><translation>사용자 이름과 비밀번호가 필요합니다 (401)</translation></message>
<message><source>it redirects to something other than an http or https address</source><translation>http나 https가 아닌 주소로 리디렉션됩니다</translation></message>
<message><source>it redirects without end</source><translation>리디렉션이 끝없이 이어집니다</translation></message>
<message><source>it was made by a newer Climax Player; update to open it</source><translation>더 새로운 Climax Player에서 만든 파일입니다. 업데이트한 뒤 여세요</translation></message>
<message><source>its audio codec is not supported</source><translation>지원하지 않는 오디오 코덱입니다</translation></message>
<message><source>libVLC cannot play it</source><translation>libVLC가 재생하지 못합니다</translation></message>
<message><source>no space left on device</source><translation>디스크 공간이 부족합니다</translation></message>
<message><source>no such file (listed in {file})</source><translation>파일이 없습니다 ({file}에 실린 곡)</translation></message>
<message><source>no such file or directory</source><translation>파일이나 폴더가 없습니다</translation></message>
<message><source>no such file: it is a link that leads nowhere</source><translation>파일이 없습니다: 가리키는 대상이 없는 링크입니다</translation></message>
<message><source>none of its audio can be decoded</source><translation>오디오를 전혀 디코딩할 수 없습니다</translation></message>
<message><source>not a directory</source><translation>폴더가 아닙니다</translation></message>
<message><source>only http and https addresses are opened</source><translation>http와 https 주소만 열 수 있습니다</translation></message>
<message><source>permission denied</source><translation>권한이 없습니다</translation></message>
<message><source>playlists are nested more than {count} deep</source><translation>재생 목록이 {count}겹 넘게 중첩되어 있습니다</translation></message>
<message><source>read-only file system</source><translation>읽기 전용 파일 시스템입니다</translation></message>
<message><source>the cue sheet puts it past the end of the file</source><translation>큐 시트의 위치가 파일의 끝을 넘습니다</translation></message>
<message><source>the feed has no audio enclosures</source><translation>피드에 오디오가 없습니다</translation></message>
<message><source>the file is damaged</source><translation>파일이 손상되었습니다</translation></message>
<message><source>the file is empty</source><translation>파일이 비어 있습니다</translation></message>
<message><source>the page offers no audio</source><translation>페이지에 오디오가 없습니다</translation></message>
<message><source>the playlist is cut short</source><translation>재생 목록이 중간에 끊겨 있습니다</translation></message>
<message><source>the playlist is included more than once</source><translation>재생 목록이 두 번 이상 포함되어 있습니다</translation></message>
<message><source>the server broke off the connection</source><translation>서버가 연결을 끊었습니다</translation></message>
<message><source>the server cannot be reached; check the address and the network</source><translation>서버에 연결할 수 없습니다. 주소와 네트워크를 확인하세요</translation></message>
<message><source>the server does not have it (404)</source><translation>서버에 없습니다 (404)</translation></message>
<message><source>the server gives error {status}</source><translation>서버가 오류 {status}을(를) 보냈습니다</translation></message>
<message><source>the server has been silent for {count} s</source><translation>서버가 {count}초 동안 응답하지 않았습니다</translation></message>
<message><source>the server is busy, and asks for a wait of {count} s</source><translation>서버가 바빠서 {count}초 뒤에 다시 시도하라고 합니다</translation></message>
<message><source>the server no longer has it (410)</source><translation>서버에 더 이상 없습니다 (410)</translation></message>
<message><source>the server refuses it (403)</source><translation>서버가 거부했습니다 (403)</translation></message>
<message><source>the server sends it too slowly</source><translation>서버가 너무 느리게 보냅니다</translation></message>
<message><source>the server's certificate cannot be trusted</source><translation>서버의 인증서를 믿을 수 없습니다</translation></message>
<message><source>the site plays it only after a log-in, which the player does not do</source><translation>로그인해야 재생되는 곡인데, 이 플레이어는 로그인하지 않습니다</translation></message>
<message><source>the system's proxy cannot be used, or refuses it</source><translation>시스템 프록시를 쓸 수 없거나 프록시가 거부했습니다</translation></message>
<message><source>the work on it was killed, probably for lack of memory</source><translation>작업이 강제 종료되었습니다. 메모리가 부족한 듯합니다</translation></message>
<message><source>there is no song to join</source><translation>합칠 곡이 없습니다</translation></message>
<message><source>there is no sound device</source><translation>소리 장치가 없습니다</translation></message>
<message><source>there is not enough memory for it</source><translation>메모리가 부족합니다</translation></message>
<message><source>what was heard</source><translation>들은 소리</translation></message>
<message><source>yt-dlp cannot read this page ({reason}). The site may have changed: update with `pip install --upgrade yt-dlp`</source><translation>yt-dlp가 이 페이지를 읽지 못했습니다 ({reason}). 사이트가 바뀌었을 수 있으니 `pip install --upgrade yt-dlp`로 업데이트하세요</translation></message>
<message><source>{address} is a web address, which is never opened</source><translation>{address}: 웹 주소는 열지 않습니다</translation></message>
<message><source>{count:,} albums</source><translation>앨범 {count:,}개</translation></message>
<message><source>{count:,} artists</source><translation>아티스트 {count:,}명</translation></message>
<message><source>{count:,} songs</source><translation>{count:,}곡</translation></message>
<message><source>{count} beats a minute</source><translation>분당 {count}박</translation></message>
<message><source>{count} notes</source><translation>음표 {count}개</translation></message>
<message><source>{count} on the Shortlist</source><translation>Shortlist에 {count}곡</translation></message>
<message><source>{error} (and {count} more that cannot be played)</source><translation>{error} (재생할 수 없는 파일이 {count}개 더 있습니다)</translation></message>
<message><source>{file} is from a newer release, so the queue is not kept.</source><translation>{file} 파일은 더 새로운 버전에서 만든 것이라 대기열을 저장하지 않습니다.</translation></message>
<message><source>{file} was damaged, and has been set aside as {name}.</source><translation>{file} 파일이 손상되어 {name} 이름으로 따로 보관했습니다.</translation></message>
<message><source>{file}: damaged from {start} to {end}</source><translation>{file}: {start}부터 {end}까지 손상됨</translation></message>
<message><source>{name} {number} of {count}</source><translation>{name} {number}/{count}</translation></message>
<message><source>{name} · chorus in {time}</source><translation>{name} · 후렴까지 {time}</translation></message>
<message><source>{name} · no chorus</source><translation>{name} · 후렴 없음</translation></message>
<message><source>{name}, at {time}</source><translation>{name}, {time} 지점</translation></message>
<message><source>{name}, in {folder}</source><translation>{name} ({folder})</translation></message>
<message><source>{pitch} semitones</source><translation>{pitch}반음</translation></message>
<message><source>{seconds} s</source><translation>{seconds}초</translation></message>
<message><source>{speed} times the speed</source><translation>{speed}배속</translation></message>
<message><source>{tempo:.0f} BPM</source><translation>{tempo:.0f} BPM</translation></message>
<message><source>{term} needs a value or a range, such as {example}</source><translation>{term} 뒤에는 {example} 같은 값이나 범위가 와야 합니다</translation></message>
<message><source>“{typed}” is not a date and time such as 2026-06-06 18:00</source><translation>“{typed}”은(는) 2026-06-06 18:00 같은 날짜와 시각이 아닙니다</translation></message>
<message><source>−14 LUFS (streaming)</source><translation>−14 LUFS (스트리밍)</translation></message>
<message><source>−23 LUFS (broadcast)</source><translation>−23 LUFS (방송)</translation></message>
<message><source>★ Climax</source><translation>★ 클라이맥스</translation></message>
</context>
</TS>
