<template>
  <svg
    viewBox="0 0 24 24"
    width="24"
    height="24"
    aria-hidden="true"
  >
    <rect
      width="24"
      height="24"
      rx="6"
      fill="#0f766e"
    />
    <path
      d="M6 8h7M9 12h9M7 16h6"
      stroke="#fff"
      stroke-width="2.2"
      stroke-linecap="round"
    />
  </svg>
</template>
